import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { catalog, STABLE } from './catalog.js';

const hasNeovim = spawnSync('nvim', ['--version']).status === 0;
if (!hasNeovim) console.warn('Neovim is not installed, so the language server is not tried in it.');

test.skipIf(!hasNeovim).each(['\n', '\r\n'])("Neovim, set up by the manual's lines, with %j", (lineEnd) => {
  const [, setUp] = /```lua\n(.*?)```/s.exec(readFileSync(join(root, 'docs/editors.md'), 'utf8'));
  const home = scratch({ 'init.lua': setUp });
  const path = catalog({ 'works/Stable': STABLE.replace('Subject: Café', 'Subjet: Café').replaceAll('\n', lineEnd) });
  const folders = Object.fromEntries(['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, home]));
  const env = { ...process.env, ...folders, PATH: join(root, 'bin') + delimiter + process.env.PATH };
  const script = `luafile ${join(root, 'test/lsp/in-neovim.lua').replaceAll(' ', '\\ ')}`;
  const flags = ['--headless', '-n', '-i', 'NONE', '-u', join(home, 'init.lua'), '-c', script];
  const { stdout } = spawnSync('nvim', [...flags, path('Stable')], { env, encoding: 'utf8', timeout: 100_000 });

  expect(JSON.parse(stdout)).toEqual({
    // Neovim counts columns in bytes.
    opened: [[6, 0, 13, 'Unknown attribute "Subjet". Did you mean "Subject"?']],
    typed: [[3, 0, 8, expect.stringContaining('"🌊Dusk" is not "Name: value"')]],
    offered: ['Ánna Vale', 'vale'],
    hover: expect.stringContaining('Ánna Vale (people, record 2)'),
    titles: ['Harbour 🌊 at 🌊Dusk', 'Mill', 'Shore'],
    jumped: ['people', '%0 V 2'],
  });
  expect(readFileSync(path('Stable'), 'utf8')).toBe(STABLE.replace('Dusk', '\n+ 🌊Dusk').replaceAll('\n', lineEnd));
});
