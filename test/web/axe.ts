import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** No serious finding by axe, and nothing wider than the window. The page may be Playwright's or Puppeteer's. */
export async function expectAccessible(page) {
  await page.evaluate(`void (window.axe || (() => { ${AXE} })())`);
  const findings =
    await page.evaluate(`axe.run({ resultTypes: ['violations'], preload: false }).then(({ violations }) =>
    violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => id + ': ' + nodes[0].html + nodes[0].failureSummary))`);
  expect(findings).toEqual([]);
  const overhang = 'document.documentElement.scrollWidth - document.documentElement.clientWidth';
  expect(await page.evaluate(overhang)).toBeLessThanOrEqual(0);
}
