/** The bar that chooses the slice of a problem in space, and what colours its surfaces. */
import type { SampleOptions, Scene, Slice } from "bromwich/view";
import { byId } from "../../dom.ts";

type Space = NonNullable<Scene["space"]>;

const AXES = ["x", "y", "z"] as const;
/** The slider has between this many steps and ten times as many, which are round numbers. */
const FEWEST_STEPS = 40;

export class Slicer {
  private readonly axes = byId<HTMLSelectElement>("slice-axis");
  private readonly slider = byId<HTMLInputElement>("slice-at");
  private readonly surfaces = byId<HTMLSelectElement>("surface");
  private space: Space | undefined;
  /** Absent until the user chooses. */
  private chosen: Slice | false | undefined;

  constructor(onChange: () => void) {
    const choose = (slice: Slice | false | undefined): void => {
      this.chosen = slice;
      this.show();
      onChange();
    };
    this.axes.addEventListener("change", () => choose(this.across(this.axes.value)));
    this.slider.addEventListener("input", () => {
      const { slice } = this;
      choose(slice && { ...slice, at: Number((this.slider.valueAsNumber * this.stepAlong(slice)).toPrecision(15)) });
    });
    this.surfaces.addEventListener("change", onChange);
  }

  get choices(): Pick<SampleOptions, "slice" | "surface"> | undefined {
    return this.space && { slice: this.slice, surface: this.surfaces.value as SampleOptions["surface"] };
  }

  /** Another problem starts from its own slice, and so does one that has left the chosen slice behind. */
  setSpace(space: Space | undefined, isOther: boolean): void {
    this.space = space;
    const [least, most] = this.chosen ? this.rangeOf(this.chosen) : [];
    if (isOther || (this.chosen && !(this.chosen.at >= least && this.chosen.at <= most))) this.chosen = undefined;
    if (isOther) this.surfaces.value = "auto";
    this.show();
  }

  private get slice(): Slice | false | undefined {
    return this.chosen ?? this.space?.slice;
  }

  private rangeOf({ axis }: Pick<Slice, "axis">): number[] {
    const { min, max } = this.space?.bounds ?? {};
    return [min, max].map((end) => end?.[AXES.indexOf(axis)] ?? Number.NaN);
  }

  private stepAlong(slice: Pick<Slice, "axis">): number {
    const [least, most] = this.rangeOf(slice);
    return 10 ** Math.floor(Math.log10((most - least) / FEWEST_STEPS));
  }

  private across(name: string): Slice | false {
    const axis = AXES.find((own) => own === name);
    if (!axis) return false;
    if (axis === this.space?.slice.axis) return this.space.slice;
    const [[least, most], step] = [this.rangeOf({ axis }), this.stepAlong({ axis })];
    return { axis, at: Number((step * Math.round((least + most) / (2 * step))).toPrecision(15)) };
  }

  private show(): void {
    const { slice, slider } = this;
    this.axes.value = slice ? slice.axis : "none";
    slider.disabled = !slice;
    byId("slice-label").textContent = slider.ariaValueText = slice ? `${slice.axis} = ${slice.at}` : "";
    if (!slice) return;
    const [least, most, at] = [...this.rangeOf(slice), slice.at].map((own) => own / this.stepAlong(slice));
    Object.assign(slider, { min: Math.ceil(least), max: Math.floor(most), value: Math.round(at) });
  }
}
