/**
 * Finite elements by Crank-Nicolson, closed by the direct equation on the artificial boundary. With S the system
 * matrix, a = Δt²/4 and w = u_t, the change d of the scattered field in a step solves
 *
 *     S d = Δt M w − 2a A u + a (F + F′) − a Q (q + q′),    and then w′ = 2d/Δt − w.
 *
 * The artificial boundary's nodes come last in the sparse factors, so d is eliminated there by their last columns alone.
 */
import type { Compute } from "../../../backend.ts";
import { plus } from "../../../numerics/arrays.ts";
import { planElimination, ShiftedFactors } from "../../../numerics/sparse.ts";
import { Series } from "../bands.ts";
import { createLayout, peakOf, sampleData } from "../layout.ts";
import { addDenseProduct } from "../memory.ts";
import { collocate, createPotential, type Equation } from "../potential.ts";
import { RowIntegrator } from "../rows.ts";
import { type Recurrence, runRecurrence } from "../stepper.ts";
import type { Effort, Marched, OnProgress, Probe, Setting } from "../types.ts";
import { addSurfaceLoad, assembleElements, type Elements, freeSystem, surfaceMasses } from "./elements.ts";
import { createLocator, type Volume } from "./volume.ts";

/** Δt M w − 2a A u − S d in the free rows, where d is so far the change of the Dirichlet data alone. */
function innerLoad(
  elements: Elements,
  step: number,
  u: Float64Array,
  w: Float64Array,
  change: Float64Array,
): Float64Array {
  const { free, starts, columns, mass, stiffness, system } = elements;
  const load = new Float64Array(u.length);
  for (let row = 0; row < free; row++) {
    let total = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const column = columns[at];
      total += step * (mass[at] * w[column] - (step / 2) * stiffness[at] * u[column]) - system[at] * change[column];
    }
    load[row] = total;
  }
  return load;
}

function createProbe(volume: Volume, rows: Int32Array, field: Series, outside: Probe): Probe {
  const locate = createLocator(volume);
  return (place, blocks) => {
    const blank: Float64Array = new Float64Array(field.steps + 1);
    const inside = locate(place.position)?.reduce(
      (sum, [node, weight]) => plus(sum, field.column(rows[node]), weight),
      blank,
    );
    return inside ?? outside(place, blocks);
  };
}

/** `checkFactors` hears how many entries the sparse factors will have. */
export async function marchCoupled(
  compute: Compute,
  setting: Setting,
  volume: Volume,
  { accuracy, precision, cutoff }: Effort,
  onProgress: OnProgress,
  checkFactors: (entries: number) => void,
): Promise<Marched> {
  const { scheme, step, steps } = setting;
  const { walls, outer: surface } = volume;
  const layout = createLayout(setting, walls);
  const elements = await assembleElements(compute, volume, layout, step);
  const { outer, free, size, rows } = elements;
  const system = freeSystem(elements);
  const plan = planElimination(system);
  checkFactors(plan.columnStarts[free]);
  const data = await sampleData(compute, setting, walls, layout, accuracy);
  const factors = await ShiftedFactors.of(system, plan, 0, () => compute.pause());

  const [count, a] = [free - outer, step ** 2 / 4];
  const [outerMasses, wallMasses] = [surface, walls.surface].map(surfaceMasses);
  const outerRows = surface.triangles.map((vertex) => outer + vertex);
  const slots = surface.triangles.map((vertex) => count + vertex);
  const equation: Equation = { surface, slots, columns: 2 * count, hasDouble: true, scheme, step, accuracy };
  const integrator = new RowIntegrator(equation, cutoff);
  const { known } = data;
  const wallRows = volume.wallNodes.map((node) => rows[node]);
  const loadedRows = walls.surface.triangles.map((vertex) => wallRows[vertex]);
  const [field, traces] = [new Series(size, steps), new Series(2 * count, steps)];
  const [u, w, tail] = [size, size, free].map((length) => new Float64Array(length));
  const doubleLayer = new Float64Array(count * count);
  let flux: Float64Array = new Float64Array(count);
  const recurrence: Recurrence = {
    shape: { rows: count, columns: 2 * count, cutoff, isSingle: precision === "single" },
    series: traces,
    integrate(vertex) {
      collocate(integrator, equation, vertex);
      return integrator.row;
    },
    // With Z the boundary's block of S⁻¹, the matrix is −V₀ − a (c + K₀) Z Q.
    present(vertex, row) {
      const own = row.present();
      doubleLayer.set(own.subarray(0, count), vertex * count);
      tail.set(own.subarray(0, count), outer);
      factors.forward(tail, outer);
      factors.backward(tail, outer);
      addSurfaceLoad(outerMasses, tail, outerRows, -a, own, slots);
      return own.subarray(count);
    },
    async advance(at, past, solve) {
      const [before, given] = [known.step(at - 1), known.step(at)];
      const change = new Float64Array(size);
      for (const [vertex, row] of wallRows.entries()) if (row >= free) change[row] = given[vertex] - before[vertex];
      const loads = innerLoad(elements, step, u, w, change);
      addSurfaceLoad(wallMasses, plus(before, given), layout.slots, a, loads, loadedRows);
      addSurfaceLoad(outerMasses, flux, surface.triangles, -a, loads, outerRows);
      const load = loads.subarray(0, free);
      factors.forward(load, 0);

      tail.set(load.subarray(outer), outer);
      factors.backward(tail, outer);
      addDenseProduct(doubleLayer, plus(tail.subarray(outer), u.subarray(outer)), past);
      flux = await solve(past.map((value) => -value));

      addSurfaceLoad(outerMasses, flux, surface.triangles, -a, tail.fill(0), outerRows);
      factors.forward(tail, outer);
      change.set(plus(load, tail));
      factors.backward(change.subarray(0, free), 0);
      applyChange(u, w, change, step);
      field.setStep(at, u);
      traces.setStep(at, u.subarray(outer, free));
      traces.setStep(at, flux, count);
    },
  };
  await runRecurrence(compute, recurrence, onProgress);
  for (const [vertex, row] of wallRows.entries()) known.column(vertex).set(field.column(row));
  return {
    walls,
    layout,
    traces: known,
    hasFlux: false,
    peak: peakOf(data, layout),
    start: data.start,
    createProbe: () => createProbe(volume, rows, field, createPotential(equation, traces)),
  };
}

function applyChange(u: Float64Array, w: Float64Array, change: Float64Array, step: number): void {
  for (let row = 0; row < u.length; row++) {
    u[row] += change[row];
    w[row] = (2 * change[row]) / step - w[row];
  }
}
