/** Decides what is solved and when. Only the latest request is ever shown. */
import type { JobOptions, Progress } from "bromwich";
import type { Frames, SampleOptions, Scene } from "bromwich/view";
import type { Client } from "./client.ts";
import { type Fault, faultOf, type Job, type Outcome } from "./protocol.ts";

/** A box in the plane, or else the choices of a problem in space. */
type Where = Pick<SampleOptions, "box" | "slice" | "surface">;

export interface Watcher {
  /** What is on view, and its area in pixels. A chart gains nothing from more nodes. */
  viewing(): { where: Where; pixels: number; show: SampleOptions["show"]; isChart: boolean };
  onScene(scene: Scene): void;
  onOutcome(outcome: Outcome): void;
  onFrames(frames: Frames, isPreview: boolean): void;
  onFault(fault: Fault): void;
  /** Without progress, the work has ended. */
  onProgress(progress?: Progress): void;
}

/** The places evaluated: in a preview, in a first look, and at most. */
const NODES = { preview: 1500, first: 2500, most: 32_000 };
/** A place in space costs far more. */
const SPACE_NODES = { first: 400, most: 6000 };
const PIXELS_PER_NODE = 16;
/** A slow problem gets a coarser picture, which should take about this long. */
const SAMPLING_MILLISECONDS = 6000;

export class Runner {
  private readonly client: Client;
  private readonly watcher: Watcher;
  private work: { controller: AbortController; isPreview: boolean } | undefined;
  private nextPreview: Job | undefined;
  /** The full solve whose result the worker has. */
  private solved: Job | undefined;

  constructor(client: Client, watcher: Watcher) {
    this.client = client;
    this.watcher = watcher;
  }

  /** A preview waits for the one before it, or a steady drag would cancel them all. Anything else cancels. */
  solve(job: Job): void {
    if (job.preview && this.work?.isPreview) {
      this.nextPreview = job;
      return;
    }
    this.solved = undefined;
    this.start(Boolean(job.preview), (options) =>
      job.preview ? this.preview(job, options) : this.whole(job, options),
    );
  }

  /** After the view has changed. A solve under way takes the view as it is when it gets that far. */
  resample(): void {
    const job = this.solved;
    if (job) this.start(false, (options) => this.picture(job, options));
  }

  /** Forgets the problem, as when its text cannot be read. */
  clear(): void {
    this.solved = undefined;
    this.stop();
  }

  stop(): void {
    this.work?.controller.abort();
    this.work = this.nextPreview = undefined;
    this.watcher.onProgress();
  }

  private async start(isPreview: boolean, action: (options: JobOptions) => Promise<void>): Promise<void> {
    this.work?.controller.abort();
    const controller = new AbortController();
    const { signal } = controller;
    [this.work, this.nextPreview] = [{ controller, isPreview }, undefined];
    const onProgress = (progress: Progress): void => this.watcher.onProgress(progress);
    onProgress({ fraction: 0, stage: this.solved ? "drawing" : "solving" });
    await action({ signal, onProgress }).catch((error) => signal.aborted || this.watcher.onFault(faultOf(error)));
    if (signal.aborted) return;
    this.work = undefined;
    if (this.nextPreview) this.solve(this.nextPreview);
    else this.watcher.onProgress();
  }

  /** The bodies move together with their field. */
  private async preview(job: Job, { signal }: JobOptions): Promise<void> {
    const { client, watcher } = this;
    const scene = await client.call("outline", job.text, { signal });
    const { where, show } = watcher.viewing();
    try {
      const outcome = await client.call("solve", job, { signal });
      watcher.onFrames(await client.call("sample", { job, ...where, show, nodes: NODES.preview }, { signal }), true);
      watcher.onOutcome(outcome);
    } finally {
      if (!signal?.aborted) watcher.onScene(scene);
    }
  }

  private async whole(job: Job, options: JobOptions): Promise<void> {
    const { client, watcher } = this;
    watcher.onScene(await client.call("outline", job.text, options));
    watcher.onOutcome(await client.call("solve", job, options));
    this.solved = job;
    await this.picture(job, options);
  }

  private async picture(job: Job, { signal, onProgress }: JobOptions): Promise<void> {
    const { where, pixels, show, isChart } = this.watcher.viewing();
    const sample = async (nodes: number, from: number, to: number): Promise<void> => {
      const report = (fraction: number): void =>
        onProgress?.({ fraction: from + (to - from) * fraction, stage: "drawing" });
      report(0);
      const options: JobOptions = { signal, onProgress: ({ fraction }) => report(fraction) };
      this.watcher.onFrames(await this.client.call("sample", { job, ...where, show, nodes }, options), false);
    };
    const { first, most } = where.box ? NODES : SPACE_NODES;
    if (isChart || where.slice === false) return sample(first, 0, 1);
    const start = performance.now();
    await sample(first, 0, 0.2);
    const affordable = (first * SAMPLING_MILLISECONDS) / (performance.now() - start);
    const nodes = Math.min(most, pixels / PIXELS_PER_NODE, Math.max(affordable, 3 * first));
    if (nodes > first) await sample(nodes, 0.2, 1);
  }
}
