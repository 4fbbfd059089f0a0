/** The dialog that offers examples. */
import { drawScene, drawSpace, type Frames } from "bromwich/view";
import { byId, element } from "../../dom.ts";
import { isDark } from "../../theme.ts";
import { BLANKS, EXAMPLES, type Example } from "../model/gallery.ts";
import type { Client } from "../solver/client.ts";

/** With no field, the room round the bodies is empty. */
const CLOSE_UP = { zoom: 1.5 };

export function startGallery(client: Client, open: (text: string) => void): void {
  const dialog = byId<HTMLDialogElement>("gallery");
  const button = ({ id, text }: Example, ...contents: (Node | string)[]): HTMLElement => {
    const own = element("button", { type: "button" }, ...contents);
    own.dataset.example = id;
    own.addEventListener("click", () => {
      dialog.close();
      open(text);
    });
    return own;
  };
  const canvases = EXAMPLES.map(() => element("canvas"));
  const charts: (Frames | undefined)[] = [];
  const cards = EXAMPLES.map((own, at) => button(own, canvases[at], element("small", {}, own.kind), own.title));
  byId("examples").append(...cards);
  byId("blanks").append(...BLANKS.map((own) => button(own, own.kind)));
  byId("open-gallery").addEventListener("click", async () => {
    dialog.showModal();
    for (const [at, canvas] of canvases.entries()) {
      const { text, isChart } = EXAMPLES[at];
      const scene = await client.call("outline", text).catch(() => undefined);
      if (isChart) charts[at] ??= await client.call("sketch", text).catch(() => undefined);
      [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
      if (scene?.space) await drawSpace(canvas, scene, { dark: isDark(), lettering: false, camera: CLOSE_UP });
      else if (scene) drawScene(canvas, scene, { frames: charts[at], dark: isDark(), lettering: false });
    }
  });
  for (const own of document.querySelectorAll("dialog"))
    own.addEventListener("click", ({ target }) => target === own && own.close());
  byId("open-help").addEventListener("click", () => byId<HTMLDialogElement>("help").showModal());
}
