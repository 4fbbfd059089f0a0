/** Installs Chromium unless there is one: by the system's package manager as root, and otherwise by download. */
import { spawnSync } from "node:child_process";
import { Browser, detectBrowserPlatform, install, resolveBuildId } from "@puppeteer/browsers";
import { DOWNLOADS, findChromium, onPath } from "./chromium.ts";

const PACKAGE_MANAGERS: Readonly<Record<string, readonly (readonly string[])[]>> = {
  "apt-get": [["update"], ["install", "--yes", "--no-install-recommends", "chromium", "libvulkan1"]],
  dnf: [["install", "--assumeyes", "chromium", "vulkan-loader"]],
  zypper: [["--non-interactive", "install", "chromium", "libvulkan1"]],
  pacman: [["--sync", "--refresh", "--noconfirm", "chromium", "vulkan-icd-loader"]],
};

function installPackage(): void {
  const manager = Object.keys(PACKAGE_MANAGERS).find(onPath);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  if (manager) for (const step of PACKAGE_MANAGERS[manager]) spawnSync(manager, step, { stdio: "inherit", env });
}

/** Some systems' package is only a launcher for a store that may be absent. */
async function works(): Promise<boolean> {
  const path = await findChromium();
  return path !== undefined && (process.platform !== "linux" || spawnSync(path, ["--version"]).status === 0);
}

async function download(): Promise<void> {
  const platform = detectBrowserPlatform();
  if (!platform) throw new Error("there is no build for this platform");
  const buildId = await resolveBuildId(Browser.CHROME, platform, "stable");
  await install({ browser: Browser.CHROME, buildId, cacheDir: DOWNLOADS });
}

try {
  if (!(await works()) && process.getuid?.() === 0) installPackage();
  if (!(await works())) await download();
  if (!(await works())) throw new Error("it does not start, and may lack system libraries");
} catch (error) {
  console.error(`Chromium could not be installed: ${error instanceof Error ? error.message : error}`);
  console.error("Install Chromium or Chrome, or set BROMWICH_CHROMIUM to its path.");
  process.exitCode = 1;
}
