/** A result in space as VTK: its surfaces, or its grid. */
import type { JobOptions } from "../../../engine/backend.ts";
import { invalidInput } from "../../../engine/errors.ts";
import type { RealArray, SurfaceField } from "../../../engine/result.ts";
import type { SpaceModel } from "../../../engine/space/model.ts";
import type { Presenter } from "../presenter.ts";
import { surfaceFields, type VtkData, writeVtk } from "../vtk.ts";

type Outputs = Partial<Record<"field" | "scattered" | "gradient" | "captureMap" | "times" | "wavenumbers", RealArray>>;

export function planVtk<Own extends Outputs & { surface?(options?: JobOptions): Promise<SurfaceField> }>({
  title,
  boundaries,
  places: { points, grid },
}: Pick<SpaceModel<unknown>, "boundaries" | "places"> & { readonly title: string }): NonNullable<
  Presenter<Own>["planVtk"]
> {
  return (format, field) => {
    if (format === "vti" && !grid) throw invalidInput(field, 'a .vti file holds the "grid", and this problem has none');
    if (format === "vtp" && boundaries.length === 0)
      throw invalidInput(field, "a .vtp file holds the surfaces, and this problem has none");
    return async (result, options) => {
      const { times, wavenumbers } = result;
      const isComplex = Boolean(wavenumbers);
      const moments = times ?? wavenumbers;
      const frames: VtkData["frames"] = moments && {
        name: isComplex ? "wavenumbers" : "times",
        data: moments.data,
        isComplex,
      };
      if (format === "vti" && grid) {
        const fields = (["field", "scattered", "gradient", "captureMap"] as const).flatMap((name) => {
          const data = result[name]?.data;
          return data ? { name, data, isComplex, components: name === "gradient" ? 3 : 1 } : [];
        });
        return writeVtk({ title, frames, places: { grid }, fields, firstPlace: points.length / 3 });
      }
      const surface = await result.surface?.(options);
      if (!surface) throw invalidInput("result", "must be that of a problem in space");
      const boundaryNames = boundaries.map(({ name }) => name);
      return writeVtk({ title, frames, places: surface, fields: surfaceFields(surface), boundaryNames });
    };
  };
}
