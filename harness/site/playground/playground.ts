/** Ties the draft, the solver and the panels together. */
import type { Progress } from "bromwich";
import type { Frames, Scene } from "bromwich/view";
import { byId } from "../dom.ts";
import { recall, remember } from "../storage.ts";
import { Stage } from "./canvas/stage.ts";
import { keep } from "./model/address.ts";
import { type Cause, Draft } from "./model/draft.ts";
import { kindOf, type Show } from "./model/kinds.ts";
import { showDials } from "./panels/dials.ts";
import { Editor } from "./panels/editor.ts";
import { setOptions, showInspector } from "./panels/inspector.ts";
import { Player } from "./panels/player.ts";
import { Plots, showReadings } from "./panels/plots.ts";
import { Slicer } from "./panels/slicer.ts";
import { type Status, showStatus } from "./panels/status.ts";
import { startToolbar } from "./panels/toolbar.ts";
import type { Client } from "./solver/client.ts";
import type { Fault, Job, Moment, Outcome, Report } from "./solver/protocol.ts";
import { Runner, type Watcher } from "./solver/runner.ts";

/** In milliseconds: how long typing, and moving the view, must rest before work starts. */
const RESTS = { typing: 350, viewing: 200 };
const LONGEST_TITLE = 200;
const SPACE_LABEL =
  "The problem and its field in space. The arrow keys turn it, or with Shift move it, and plus and minus zoom.";

export class Playground implements Watcher {
  readonly draft: Draft = new Draft((cause) => this.changed(cause));
  readonly stage: Stage;
  readonly plots: Plots = new Plots((frame) => this.player.seek(frame));
  private readonly editor = new Editor((text) => this.draft.setText(text, "type"));
  private readonly player = new Player(() => this.showFrame());
  private readonly slicer = new Slicer(() => this.afterRest("viewing", () => this.runner.resample()));
  private readonly backends = byId<HTMLSelectElement>("backend");
  private readonly shows = byId<HTMLSelectElement>("show");
  private readonly canvasLabel = byId("canvas").ariaLabel;
  private readonly runner: Runner;
  private readonly updateToolbar: () => void;
  private readonly timers: Partial<Record<keyof typeof RESTS, ReturnType<typeof setTimeout>>> = {};
  private status: Status = { isStale: true, isStopped: false, pictureWarnings: [] };
  /** Of the latest full solve. */
  private moments: readonly Moment[] = [];
  /** Whether the view, and the slider, are still to be set for a problem that was just opened. */
  private isNew = { view: true, slider: true };
  private isTyped = false;

  constructor(client: Client) {
    this.runner = new Runner(client, this);
    this.stage = new Stage(byId("canvas"), this.draft, {
      onView: () => this.afterRest("viewing", () => this.runner.resample()),
      onSelect: () => this.showSelection(),
    });
    this.updateToolbar = startToolbar(this.stage, () => this.player.toggle());
    const { backends, shows } = this;
    backends.value = ["gpu", "cpu"].find((name) => name === recall("local", "backend")) ?? "auto";
    backends.addEventListener("change", () => {
      remember("local", "backend", backends.value);
      this.solve();
    });
    shows.addEventListener("change", () => {
      if (this.status.outcome?.others) this.showReport();
      this.runner.resample();
    });
    byId("stop").addEventListener("click", () => {
      if (this.status.isStopped) return this.solve();
      this.runner.stop();
      // The old field would lie under the new bodies for good.
      if (this.status.isStale) this.forgetResult();
      this.update({ isStopped: true });
    });
  }

  get job(): Job {
    return { text: this.draft.text, backend: this.backends.value as Job["backend"] };
  }

  viewing(): ReturnType<Watcher["viewing"]> {
    const { box, width, height } = this.stage.camera;
    return {
      where: this.slicer.choices ?? { box },
      pixels: width * height,
      isChart: Boolean(kindOf(this.draft.problem)?.dials),
      show: this.shows.options.length > 1 ? (this.shows.value as Show) : undefined,
    };
  }

  onScene(scene: Scene): void {
    const { stage } = this;
    const isElsewhere = stage.scene && stage.camera.loses(stage.scene.box, scene.box, this.isTyped);
    const isOther = this.isNew.view || stage.isSpatial !== Boolean(scene.space);
    if (isOther) stage.frames = undefined;
    stage.scene = scene;
    if (isOther) stage.orbit.reset();
    this.slicer.setSpace(scene.space, isOther);
    document.body.classList.toggle("spatial", stage.isSpatial);
    this.labelCanvas();
    this.updateToolbar();
    if (isOther || isElsewhere) stage.camera.fit(scene.box);
    this.isNew.view = false;
    stage.redraw();
    showInspector(stage);
  }

  onOutcome(outcome: Outcome): void {
    this.editor.showFault();
    this.update({ outcome, isStale: false, fault: undefined });
    // The preview of a field has only one frame.
    if (!outcome.isPreview || this.viewing().isChart) this.showReport();
    this.showFrame();
  }

  onFrames(frames: Frames, isPreview: boolean): void {
    this.stage.frames = frames;
    if (!isPreview) this.player.setLabels(frames.labels);
    this.stage.redraw();
    this.update({ pictureWarnings: frames.warnings });
  }

  /** The numbers of a problem that is no longer there would mislead, so they go. */
  onFault(fault: Fault): void {
    this.editor.showFault(fault);
    if (this.status.isStale || this.status.outcome?.isPreview) this.forgetResult();
    this.update({ fault });
  }

  onProgress(progress?: Progress): void {
    this.update(progress ? { progress, isStopped: false } : { progress });
  }

  private update(changes: Partial<Status>): void {
    this.status = { ...this.status, ...changes };
    showStatus(this.status);
  }

  private forgetResult(): void {
    this.stage.frames = undefined;
    this.player.pause();
    this.plots.show([]);
    this.update({ outcome: undefined, pictureWarnings: [] });
    this.showFrame();
  }

  private get report(): Report | undefined {
    const { outcome } = this.status;
    return outcome?.others?.[this.shows.value] ?? outcome;
  }

  private showReport(): void {
    const { player, report } = this;
    if (!report) return;
    const { opening = 0, pace = 1 } = kindOf(this.draft.problem) ?? {};
    const share = this.isNew.slider || player.count < 2 ? opening : player.frame / (player.count - 1);
    [this.moments, this.isNew.slider] = [report.moments, false];
    this.plots.show(report.charts);
    player.setCount(report.frameCount, Math.round(share * (report.frameCount - 1)), pace);
  }

  private showFrame(): void {
    const { frame } = this.player;
    this.stage.frame = frame;
    this.stage.redraw();
    this.plots.setFrame(frame);
    showReadings(this.report?.readings ?? [], frame);
  }

  private showSelection(): void {
    showInspector(this.stage);
    this.editor.showPicked(this.stage.selected?.path);
  }

  private afterRest(activity: keyof typeof RESTS, action: () => void): void {
    clearTimeout(this.timers[activity]);
    this.timers[activity] = setTimeout(action, RESTS[activity]);
  }

  private solve(): void {
    const { fault } = this.draft;
    this.runner.clear();
    this.update({ isStale: true, isStopped: false, fault: undefined });
    if (fault) this.onFault(fault);
    else this.runner.solve(this.job);
  }

  private labelCanvas(): void {
    const own = this.stage.isSpatial ? SPACE_LABEL : this.canvasLabel;
    byId("canvas").ariaLabel = document.body.classList.contains("charting") ? "A chart of the result." : own;
  }

  private showProblem(isOther: boolean): void {
    const { problem } = this.draft;
    const kind = kindOf(problem);
    const title = typeof problem.title === "string" ? problem.title.slice(0, LONGEST_TITLE) : (kind?.name ?? "");
    byId("title").textContent = title;
    document.title = title ? `${title} · Bromwich` : "Bromwich";
    const { shows } = this;
    const choices = kind?.shows(problem) ?? [];
    const kept = choices.find((own) => !isOther && own === shows.value) ?? choices[0];
    setOptions(
      shows,
      choices.map((own) => [own, own.replace("-", " ")]),
      kept,
    );
    shows.hidden = choices.length < 2;
    // A kind that is being typed changes nothing on the page.
    if (!kind && !isOther) return;
    document.body.classList.toggle("charting", Boolean(kind?.dials));
    this.labelCanvas();
    showDials(this.draft, kind?.dials ?? []);
  }

  private changed(cause: Cause): void {
    const { draft, stage } = this;
    clearTimeout(this.timers.typing);
    this.isTyped = cause === "type";
    if (cause !== "type") this.editor.setText(draft.text, cause === "open");
    if (cause === "open") {
      [this.isNew, this.moments, stage.scene] = [{ view: true, slider: true }, [], undefined];
      stage.select();
      this.forgetResult();
      this.player.setLabels([]);
      this.player.setCount(1, 0, 1);
    }
    if (!draft.fault || cause === "open") this.showProblem(cause === "open");
    byId("dials").inert = Boolean(draft.fault);
    this.updateToolbar();
    this.showSelection();
    if (cause === "drag") {
      this.player.pause();
      const preview = { at: this.moments[this.player.frame] };
      // An inverse problem has no quick solve.
      if (draft.problem.kind !== "inverse-scattering") this.runner.solve({ ...this.job, preview });
      return;
    }
    keep(draft.text);
    if (cause !== "type") {
      this.solve();
      return;
    }
    this.runner.clear();
    this.update({ isStale: true, isStopped: false, fault: undefined });
    this.afterRest("typing", () => this.solve());
  }
}
