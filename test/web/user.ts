// One user in either of two browsers. It is Puppeteer that drives them: Playwright needs a Firefox of its own build.
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { expectAccessible } from './axe.js';
import { PATIENCE_MS, soon } from './browser.js';
import { CHROMIUM_FLAGS, chromiumPath, findBrowser } from './chromium.js';

/** Firefox is slow to start, and slow to drive on a busy machine. */
const SLOWEST_MS = 300_000;
const MOST_TABS = 120;
const BROWSERS = {
  Chromium: {
    executablePath: chromiumPath,
    args: [...CHROMIUM_FLAGS, '--no-sandbox', '--force-prefers-reduced-motion'],
  },
  Firefox: {
    browser: 'firefox',
    executablePath:
      process.env.QDB_FIREFOX ||
      findBrowser(['firefox-esr', 'firefox'], '/Applications/Firefox.app/Contents/MacOS/firefox'),
    // A Mac's Tab would pass over links.
    extraPrefsFirefox: { 'ui.prefersReducedMotion': 1, 'accessibility.tabfocus': 7 },
  },
} as const;

/** In the page: brings an element into view, and stops a click that misses it because something has just moved. */
function aimAt(element) {
  element.scrollIntoView({ block: 'center' });
  const aim = { hasHit: false, over: new AbortController() };
  const check = (event) => {
    if (aim.hasHit) return;
    const isOn = element.contains(event.target);
    aim.hasHit = isOn && event.type === 'click';
    if (isOn) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click'])
    window.addEventListener(type, check, { capture: true, signal: aim.over.signal });
  return aim;
}

/** In the page: which way the Tab key leads to an element, or whether it has the focus where that can be seen. */
function wayTo(element) {
  const focused = document.activeElement;
  if (!element.isConnected) return 'gone';
  if (element !== focused) return element.compareDocumentPosition(focused) & 4 ? 'back' : 'on';
  const { x, y, width, height } = element.getBoundingClientRect();
  const seen = document.elementFromPoint(x + width / 2, y + height / 2);
  return seen && (element.contains(seen) || seen.contains(element) || element.role === 'application')
    ? 'there'
    : 'hidden';
}

function userOf(page, url, byKeys) {
  const { keyboard } = page;
  const holding = async (modifier, key) => {
    await keyboard.down(modifier);
    await keyboard.press(key);
    await keyboard.up(modifier);
  };
  const settled = () => soon(() => page.$$eval('[aria-busy=true]', (busy) => busy.length)).toBe(0);
  /** By its role and name, as the browser gives them to a screen reader. */
  const find = async (role, name) => {
    let element = null;
    await soon(async () => {
      element = await page.$(`aria/${name}[role="${role}"]`);
      return element && `${role} ${name}`;
    }).toBe(`${role} ${name}`);
    return element;
  };
  const tabTo = async (element) => {
    for (let presses = 0; presses < MOST_TABS; presses++) {
      const way = await element.evaluate(wayTo);
      if (way === 'on') await keyboard.press('Tab');
      else if (way === 'back') await holding('Shift', 'Tab');
      else return way;
    }
    return 'out of reach';
  };
  const click = async (element) => {
    const aim = await element.evaluateHandle(aimAt);
    await element.click().catch(() => {});
    return aim.evaluate(({ hasHit, over }) => over.abort() ?? (hasHit ? 'there' : 'missed'));
  };
  /** Puts the focus on a control, or clicks it. One that is drawn anew meanwhile is looked for again. */
  const reach = async (role, name) => {
    await settled();
    const attempt = async () => `${name}: ${await (byKeys ? tabTo : click)(await find(role, name))}`;
    await soon(attempt).toBe(`${name}: there`);
  };

  return {
    page,
    find,
    open: (path) => page.goto(url + path),
    texts: (selector) => page.$$eval(selector, (found) => found.map(({ textContent }) => textContent)),
    async press(role, name) {
      await reach(role, name);
      if (byKeys) await keyboard.press(role === 'checkbox' ? ' ' : 'Enter');
    },
    /** In place of what the box holds. */
    async type(role, name, text) {
      await reach(role, name);
      await holding(process.platform === 'darwin' ? 'Meta' : 'Control', 'a');
      await keyboard.type(text);
    },
    /** Lists and file choosers open outside the page, where no test can follow. The keys must still get to them. */
    async choose(name, option) {
      if (!byKeys) return (await find('combobox', name)).select(option);
      await reach('combobox', name);
      await keyboard.type(option);
    },
    async upload(file) {
      const input = await page.waitForSelector('input[type=file]:not([webkitdirectory])');
      if (byKeys) expect(await tabTo(input)).toMatch(/there|hidden/);
      await input.uploadFile(file);
    },
    /** The keys need the picture's focus first. */
    async zoomIn() {
      await find('application', 'Zoom');
      await soon(() => page.$$eval('[aria-label="Zoom in"][aria-disabled=true]', (off) => off.length)).toBe(0);
      await (byKeys ? reach('application', 'Zoom').then(() => keyboard.type('+')) : reach('button', 'Zoom in'));
    },
    /** What axe finds does not depend on how one got there, so the pointer's runs do for both. */
    async expectAccessible() {
      await settled();
      if (!byKeys) await expectAccessible(page);
    },
  };
}

/** `define` gets a function that opens a fresh page for a test, which then also fails on an error of the page's script. */
export function inEachBrowser(define) {
  for (const [name, options] of Object.entries(BROWSERS)) {
    if (!options.executablePath) {
      process.stderr.write(
        `\nSKIPPED: the main jobs in ${name}. Install it, or name it in QDB_${name.toUpperCase()}.\n`,
      );
    }
    describe.skipIf(!options.executablePath)(`in ${name}`, { timeout: SLOWEST_MS }, () => {
      let browser = null;
      beforeAll(async () => {
        browser = await puppeteer.launch({ ...options, timeout: SLOWEST_MS });
      }, SLOWEST_MS);
      afterAll(() => browser?.close());
      define(async (url, { width = 1280, height = 800, byKeys = false } = {}) => {
        const page = await browser.newPage();
        const errors = [];
        onTestFinished(async () => {
          await page.close();
          expect(errors).toEqual([]);
        });
        page.on('pageerror', (error) => errors.push(error.stack));
        page.setDefaultTimeout(PATIENCE_MS);
        await page.setViewport({ width, height });
        return userOf(page, url, byKeys);
      });
    });
  }
}
