import { afterAll, afterEach, beforeAll, beforeEach, describe, expect } from 'vitest';
import { expectAccessible } from './axe.js';
import { chromiumPath, launchChromium } from './chromium.js';
import { serve } from './server.js';

export const PATIENCE_MS = 30_000;

/** Waits until what `read` gives is as expected. */
export const soon = (read) => expect.poll(read, { timeout: PATIENCE_MS });

/**
 * Tests that share one server and one page of one browser. Each also fails on an error in the console, and on a
 * request to anywhere else. In place of arguments for `qdb serve`, a function may start another server.
 */
export function inChromium(folder, serverArguments, define) {
  if (!chromiumPath) {
    process.stderr.write(
      '\nSKIPPED: tests of the web app in a browser. Install Chromium, or name it in QDB_CHROMIUM.\n',
    );
  }
  describe.skipIf(!chromiumPath)('in Chromium', () => {
    let browser: Awaited<ReturnType<typeof launchChromium>>;
    let troubles = [];
    const app = {
      open: (path) => app.page.goto(app.server.url + path),
      role: (role, name) => app.page.getByRole(role, { name, exact: true }),
      field: (label) => app.page.getByLabel(label, { exact: true }),
      click: (name) => app.role('button', name).or(app.role('link', name)).click(),
      query: () => app.role('combobox', 'Query').inputValue(),
      texts: (selector) => app.page.locator(selector).allTextContents(),
      titles: () => app.texts('.results:not([aria-busy=true]) .card .title'),
      /** The browser logs each refused request, so a test that means to cause one says so. */
      mayBeRefused: [],

      /** From and to shares of an element's width and height. */
      async drag(label, from, to) {
        const element = app.role('application', label);
        await element.scrollIntoViewIfNeeded();
        const { x, y, width, height } = await element.boundingBox();
        const { mouse } = app.page;
        await mouse.move(x + from[0] * width, y + from[1] * height);
        await mouse.down();
        await mouse.move(x + to[0] * width, y + to[1] * height, { steps: 2 });
        await mouse.up();
      },

      async expectAccessible() {
        await soon(() => app.page.locator('[aria-busy=true]').count()).toBe(0);
        await expectAccessible(app.page);
      },
    };

    beforeAll(async () => {
      const starting = typeof serverArguments === 'function' ? serverArguments() : serve(folder, serverArguments);
      [app.server, browser] = await Promise.all([starting, launchChromium()]);
      app.page = await browser.newPage({ reducedMotion: 'reduce' });
      app.page.setDefaultTimeout(PATIENCE_MS);
      app.page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
      app.page.on('pageerror', (error) => troubles.push(error.stack));
      // A test may put another server in place for a while.
      const ours = () => [app.server.url, `blob:${new URL(app.server.url).origin}/`];
      app.page.on(
        'request',
        (asked) => ours().some((start) => asked.url().startsWith(start)) || troubles.push(asked.url()),
      );
    });
    beforeEach(async () => {
      [troubles, app.mayBeRefused] = [[], []];
      await app.page.setViewportSize({ width: 1280, height: 800 });
      await app.page.emulateMedia({ colorScheme: 'light' });
    });
    afterEach(() => {
      const isMeant = (text) =>
        app.mayBeRefused.some((status) => text.includes(`responded with a status of ${status}`));
      expect(troubles.filter((text) => !isMeant(text))).toEqual([]);
    });
    afterAll(() => Promise.all([browser?.close(), app.server?.stop()]));
    define(app);
  });
}
