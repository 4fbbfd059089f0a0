/** Finds Chromium, and the software Vulkan drivers that stand in for a GPU. */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Browser, getInstalledBrowsers } from "@puppeteer/browsers";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));
export const DOWNLOADS: string = join(ROOT, ".cache", "browsers");

const COMMANDS = ["chromium", "chromium-browser", "google-chrome-stable", "google-chrome"];
const APPLICATIONS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];
const VULKAN_DRIVERS = "/usr/share/vulkan/icd.d";

export function onPath(command: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, command))
    .find(existsSync);
}

/** `BROMWICH_CHROMIUM` if it is set, else one that was downloaded here, else the system's. */
export async function findChromium(): Promise<string | undefined> {
  const named = process.env.BROMWICH_CHROMIUM;
  if (named && !existsSync(named)) throw new Error(`BROMWICH_CHROMIUM names ${named}, which does not exist.`);
  const downloads = (await getInstalledBrowsers({ cacheDir: DOWNLOADS })).filter(
    ({ browser }) => browser === Browser.CHROME,
  );
  const candidates = [
    named,
    ...downloads.map(({ executablePath }) => executablePath),
    ...COMMANDS.map(onPath),
    ...APPLICATIONS,
  ];
  return candidates.find((path) => path && existsSync(path));
}

/** Chromium's own driver, which gives Node a WebGPU adapter through `VK_ICD_FILENAMES`. */
export async function findSwiftShader(): Promise<string | undefined> {
  const chromium = await findChromium();
  const folders = [
    chromium ? dirname(realpathSync(chromium)) : ROOT,
    "/usr/lib/chromium",
    "/usr/lib64/chromium-browser",
  ];
  return folders.map((folder) => join(folder, "vk_swiftshader_icd.json")).find(existsSync);
}

/** Mesa's driver. */
export function findLavapipe(): string | undefined {
  const names = existsSync(VULKAN_DRIVERS) ? readdirSync(VULKAN_DRIVERS) : [];
  const name = names.filter((own) => own.startsWith("lvp_icd") && !own.includes("i686")).at(0);
  return name && join(VULKAN_DRIVERS, name);
}
