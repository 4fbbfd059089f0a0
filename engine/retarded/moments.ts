/**
 * A matrix entry is the kernel's mean over the distances between two arcs. So its moments on the kernels' cells are
 * found once, with its shift, and each frequency then costs one short sum.
 */
import { type Arc, wholeSteps } from "./arc.ts";
import type { Kernels, Slot } from "./kernels.ts";
import type { Sink } from "./pair-rule.ts";

/** Entries that are handled between two pauses. */
export const STRIP_ENTRIES = 2 ** 15;

/** Some consecutive entries. A term is one entry's part in one slot. */
export class Moments implements Sink {
  private readonly kernels: Kernels;
  private readonly slots: Slot[] = [];
  private readonly slotNumbers = new Map<number, number>();
  /** [entry]: where its terms end. */
  private readonly ends: Int32Array;
  /** [term]: its slot, and real [term][power]. */
  private slotOf: Int32Array;
  private values: Float64Array;
  private entries = 0;
  private terms = 0;
  private shift = 0;
  /** The latest term, with the ends of its cell. */
  private term = 0;
  private low = 0;
  private high = 0;

  constructor(kernels: Kernels, entries: number) {
    this.kernels = kernels;
    this.ends = new Int32Array(entries);
    this.slotOf = new Int32Array(Math.ceil(1.25 * entries));
    this.values = new Float64Array(kernels.powers * this.slotOf.length);
  }

  get bytes(): number {
    return this.values.byteLength + this.slotOf.byteLength + this.ends.byteLength;
  }

  /** Appends the entries of a row, from column `first` on. */
  addRow(row: Arc, columns: readonly Arc[], first = 0): void {
    const { rule, shiftStep, reach, longestShift } = this.kernels;
    for (let at = first; at < columns.length; at++) {
      this.shift = shiftStep && row !== columns[at] ? wholeSteps(row, columns[at], shiftStep) : 0;
      this.high = 0;
      if (this.shift <= longestShift) rule.integrate(row, columns[at], reach + this.shift * shiftStep, this);
      this.ends[this.entries++] = this.terms;
    }
  }

  add(distance: number, weight: number): void {
    if (!(distance >= this.low && distance < this.high)) this.enter(this.kernels.cellOf(distance));
    const { values, low, high } = this;
    const { powers } = this.kernels;
    const place = Math.max(-1, (2 * distance - low - high) / (high - low));
    for (let at = this.term * powers, end = at + powers, own = weight; at < end; at++, own *= place) values[at] += own;
  }

  /** Writes the complex entries of one of the kernels' frequencies. */
  fill(frequency: number, out: Float64Array): void {
    const { ends, slotOf, values, kernels } = this;
    const { powers } = kernels;
    const table = kernels.table(frequency, this.slots);
    for (let entry = 0, term = 0, at = 0; entry < ends.length; entry++) {
      let re = 0;
      let im = 0;
      for (; term < ends[entry]; term++) {
        for (let from = 2 * powers * slotOf[term], end = at + powers; at < end; at++, from += 2) {
          re += values[at] * table[from];
          im += values[at] * table[from + 1];
        }
      }
      out[2 * entry] = re;
      out[2 * entry + 1] = im;
    }
  }

  /** Finds or makes the present entry's term in a cell. */
  private enter(cell: number): void {
    const { kernels, slots, shift } = this;
    this.low = kernels.startOf(cell);
    this.high = kernels.startOf(cell + 1);
    const first = this.entries && this.ends[this.entries - 1];
    for (this.term = this.terms - 1; this.term >= first; this.term--)
      if (slots[this.slotOf[this.term]].cell === cell) return;
    const key = cell * (Math.floor(kernels.longestShift) + 1) + shift;
    let slot = this.slotNumbers.get(key);
    if (slot === undefined) {
      slot = slots.push({ cell, shift }) - 1;
      this.slotNumbers.set(key, slot);
    }
    if (this.terms === this.slotOf.length) this.grow();
    this.term = this.terms++;
    this.slotOf[this.term] = slot;
  }

  private grow(): void {
    const { slotOf, values } = this;
    this.slotOf = new Int32Array(Math.ceil(1.4 * slotOf.length) + 64);
    this.slotOf.set(slotOf);
    this.values = new Float64Array(this.kernels.powers * this.slotOf.length);
    this.values.set(values);
  }
}
