/** Films and sounds, which are computed while they are written. */
import { extname } from "node:path";
import { invalidInput } from "../../engine/errors.ts";
import type { Warning } from "../../engine/result.ts";
import type { Result } from "../solver.ts";
import type { Presenter, RecordingJob } from "../writers/presenter.ts";
import type { FilmFormat, PictureRequest } from "../writers/request.ts";
import { writeTarget } from "./output.ts";
import { withProgress } from "./progress.ts";
import type { Target } from "./targets.ts";

export interface Recording {
  readonly noun: "sound" | "film";
  readonly target: Target;
  readonly job: RecordingJob;
}

function filmFormat({ flag, name }: Target): FilmFormat {
  const ending = extname(name).toLowerCase();
  if (ending === ".gif") return "gif";
  if (["", ".png", ".apng"].includes(ending)) return "apng";
  throw invalidInput(flag, `a film cannot be written as ${ending}; end its name in .png, .apng or .gif`);
}

/** Refuses at once what this problem does not have. The sound comes first, since it is the quicker. */
export function planRecordings(
  { planFilm, planSound }: Presenter,
  { film, wav }: { readonly film?: Target; readonly wav?: Target },
  flags: PictureRequest & { readonly stretch?: number },
): Recording[] {
  const recordings: Recording[] = [];
  if (wav) {
    if (!planSound) throw invalidInput(wav.flag, 'only a problem of the kind "wave" has a sound');
    recordings.push({ noun: "sound", target: wav, job: planSound(flags, flags.stretch) });
  }
  if (film) {
    if (!planFilm) throw invalidInput(film.flag, 'only a problem of the kind "wave" has a film');
    recordings.push({ noun: "film", target: film, job: planFilm(flags, filmFormat(film)) });
  }
  return recordings;
}

export function record(
  { target, job }: Recording,
  result: Result,
  signal: AbortSignal,
): Promise<{ caption: string; warnings: Warning[] }> {
  return withProgress(process.stderr, async (onProgress) => {
    const warnings = new Map<string, Warning>();
    const onWarning = (warning: Warning): void => void warnings.set(warning.code, warning);
    const { caption, chunks } = await job(result, { signal, onProgress, onWarning });
    await writeTarget(target, chunks, signal);
    return { caption, warnings: [...warnings.values()] };
  });
}
