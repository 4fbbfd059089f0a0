/** Drives headless Chromium on a page that can import the built library. */
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { launch, type Page } from "puppeteer-core";
import { findChromium, ROOT } from "./chromium.ts";

export interface Session {
  readonly page: Page;
  /** What the page reported as errors. */
  readonly errors: readonly string[];
  /** Calls an exported function of a served module. Arguments and result cross as JSON. */
  call<Result>(module: string, name: string, ...parameters: unknown[]): Promise<Result>;
  close(): Promise<void>;
}

const FLAGS = [
  "--enable-unsafe-webgpu",
  // With that extension SwiftShader takes seconds to compile each kernel that has workgroup memory.
  "--disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension",
  "--disable-quic",
  "--disable-component-update",
];
const IMPORTS = {
  bromwich: "/dist/index.js",
  "bromwich/geometry": "/dist/geometry.js",
  "bromwich/linalg": "/dist/linalg.js",
  "bromwich/transforms": "/dist/transforms.js",
  "bromwich/special": "/dist/special.js",
};
const PAGE = `<!doctype html><title>Bromwich</title><link rel="icon" href="data:,">
<script type="importmap">${JSON.stringify({ imports: IMPORTS })}</script>`;

/** Serves `/NAME/FILE.js` from the named folders, with no special headers. WebGPU needs a loopback address. */
async function serve(folders: Readonly<Record<string, string>>): Promise<Server> {
  const server = createServer(async ({ url = "" }, response) => {
    const [, name, file] = /^\/(\w+)\/([\w-]+\.js)$/.exec(url) ?? [];
    const script = Object.hasOwn(folders, name)
      ? await readFile(join(folders[name], file)).catch(() => undefined)
      : undefined;
    if (url === "/") response.writeHead(200, { "content-type": "text/html" }).end(PAGE);
    else response.writeHead(script ? 200 : 404, { "content-type": "text/javascript" }).end(script);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

export async function openBrowser(folders: Readonly<Record<string, string>> = {}): Promise<Session> {
  const executablePath = await findChromium();
  if (!executablePath) throw new Error("Chromium was not found. `npm test` installs it; or set BROMWICH_CHROMIUM.");
  // Chromium refuses its sandbox to root.
  const args = process.getuid?.() === 0 ? [...FLAGS, "--no-sandbox"] : FLAGS;
  const browser = await launch({ executablePath, args, headless: true, protocolTimeout: 900_000 });
  const server = await serve({ dist: join(ROOT, "dist"), ...folders });
  const close = async (): Promise<void> => {
    await browser.close();
    server.close();
  };
  try {
    const page = await browser.newPage();
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(String(error)));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    // As text, because a bundler would rewrite the import in a function.
    const call = <Result>(module: string, name: string, ...parameters: unknown[]): Promise<Result> => {
      const [from, key, values] = [module, name, parameters].map((part) => JSON.stringify(part));
      return page.evaluate(`import(${from}).then((module) => module[${key}](...${values}))`) as Promise<Result>;
    };
    return { page, errors, call, close };
  } catch (error) {
    await close();
    throw error;
  }
}
