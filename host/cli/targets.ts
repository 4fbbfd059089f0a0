/** Finds out, before any work is done, where each output goes and whether it can be written there. */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { devNull } from "node:os";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { invalidInput } from "../../engine/errors.ts";
import { codeOf, messageOf } from "./failures.ts";

export interface Target {
  readonly flag: string;
  /** As the user wrote it. */
  readonly name: string;
  /** With symbolic links followed, if it is an ordinary file. */
  readonly path: string;
  /** Absent if nothing is there yet. */
  readonly stats?: fs.BigIntStats;
  /** Present if it is this process's own output, which may not be possible to open again. */
  readonly stream?: NodeJS.WriteStream;
}

export function temporaryIn(folder: string): string {
  return join(folder, `.bromwich-${randomBytes(6).toString("hex")}.tmp`);
}

function statsOf(path: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(path, { bigint: true });
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

function isSameFile(first?: fs.BigIntStats, second?: fs.BigIntStats): boolean {
  return (
    first !== undefined &&
    second !== undefined &&
    first.ino !== 0n &&
    first.dev === second.dev &&
    first.ino === second.ino
  );
}

/** Like `realpath`, for a path whose end, or whose link's end, need not exist yet. */
function followLinks(path: string): string {
  if (fs.existsSync(path) || dirname(path) === path) return fs.realpathSync.native(path);
  const folder = followLinks(dirname(path));
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return join(folder, basename(path));
  const link = fs.readlinkSync(path);
  return followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** Permissions do not tell the whole story, so a file is really made, in the nearest folder that exists. */
function probeFolder(path: string): void {
  let folder = dirname(path);
  while (!fs.existsSync(folder)) folder = dirname(folder);
  const probe = temporaryIn(folder);
  fs.writeFileSync(probe, "", { flag: "wx" });
  fs.rmSync(probe);
}

function locate(name: string): Omit<Target, "flag" | "name"> {
  const stats = name === "-" ? fs.fstatSync(1, { bigint: true }) : statsOf(name);
  if (stats?.isDirectory() || name.endsWith("/") || name.endsWith(sep)) throw new Error("it is a folder");
  if (name === devNull) return { path: name, stats };
  const stream = [process.stdout, process.stderr].find(
    ({ fd }) => name === "-" || isSameFile(stats, fs.fstatSync(fd, { bigint: true })),
  );
  if (stream) return { path: name, stats, stream };
  if (stats) fs.accessSync(name, fs.constants.W_OK);
  if (stats && !stats.isFile()) return { path: name, stats };
  const path = followLinks(name);
  probeFolder(path);
  return { path, stats };
}

export function findTarget(flag: string, name: string): Target {
  try {
    return { flag, name, ...locate(name) };
  } catch (error) {
    throw invalidInput(flag, `cannot write ${name}: ${messageOf(error)}`);
  }
}

function collide(first: Target, second: Target): boolean {
  if (first.path === devNull || second.path === devNull) return false;
  const [shorter, longer] = [first.path + sep, second.path + sep].sort();
  return longer.startsWith(shorter) || isSameFile(first.stats, second.stats);
}

export function checkDistinct(
  targets: readonly Target[],
  input: fs.BigIntStats,
  shapeFiles: readonly fs.BigIntStats[],
): void {
  for (const [index, target] of targets.entries()) {
    const name = target.name === "-" ? "standard output" : target.name;
    if (input.isFile() && isSameFile(input, target.stats))
      throw invalidInput(target.flag, `${name} is the problem file`);
    if (shapeFiles.some((stats) => isSameFile(stats, target.stats))) {
      throw invalidInput(target.flag, `${name} is one of the problem's shape files or recordings`);
    }
    const other = targets.slice(0, index).find((earlier) => collide(earlier, target));
    if (other) throw invalidInput(target.flag, `${name} clashes with the output of ${other.flag}`);
  }
}
