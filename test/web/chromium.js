import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const OFFLINE = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** The first program of these names on the PATH, or else that of a Mac's application. */
export function findBrowser(names, onMac) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [...folders.flatMap((folder) => names.map((name) => join(folder, name))), onMac].find(existsSync);
}

export const chromiumPath =
  process.env.QDB_CHROMIUM || findBrowser(NAMES, '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome');
export const CHROMIUM_FLAGS = ['--disable-gpu', '--no-first-run', ...OFFLINE];

export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: chromiumPath, args: CHROMIUM_FLAGS });
}
