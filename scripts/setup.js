/**
 * Makes a fresh clone ready: installs the packages if they are missing or stale, and builds.
 * With `--browser` it also installs Chromium if there is none. Until the packages are there it can use only Node.
 */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (path) => JSON.parse(readFileSync(`${root}/${path}`, "utf8"));

function run(command, ...parameters) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = command === "npm" && process.platform === "win32";
  const { status, error } = spawnSync(command, parameters, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  return Object.entries(read("package-lock.json").packages).every(
    ([path, { version, optional }]) =>
      !path ||
      optional ||
      (existsSync(`${root}/${path}/package.json`) && read(`${path}/package.json`).version === version),
  );
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Bromwich needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(1);
}
if (isInstalled()) run(process.execPath, "scripts/build.js", "--no-types");
// Installing runs the `prepare` script, which builds.
else run("npm", "ci", "--include=dev", "--no-audit", "--no-fund");
if (!existsSync(`${root}/dist/cli.js`)) run(process.execPath, "scripts/build.js", "--no-types");
if (process.argv.includes("--browser")) run(process.execPath, "scripts/run.js", "harness/install-chromium.ts");
