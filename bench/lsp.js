// With Tate's whole Stable open: from a keystroke to its mark, and to completions, against one small query from the shell.
import { equal, ok } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { span, startEditor } from '../test/lsp/editor.js';
import { median, program, reportMemory, reportRatio, timed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const ROUNDS = 21;
const tate = tateRelation();
const query = () => timed(program('qdb', 'search', tate, 'longships')).ms;
query();

const text = readFileSync(join(tate, 'Stable'), 'utf8');
const lines = text.split('\n');
const editor = await startEditor();
const opened = performance.now();
const stable = editor.open(join(tate, 'Stable'), text);
const standing = (await stable.marks()).length;
console.log(`From opening ${lines.length} lines to their marks: ${(performance.now() - opened).toFixed(0)} ms`);

const times = { query: [], mark: [], Title: [], Subject: [] };
/** Types one character at the start of a value, times `answer`, and takes the character out again. */
async function keystroke(side, name, round, character, answer) {
  const line = lines.findIndex((one, at) => at >= (lines.length * round) / ROUNDS && one.startsWith(`${name}: `));
  const column = name.length + 2;
  const start = performance.now();
  stable.change({ range: span(line, column), text: character });
  await answer(line, column + 1);
  times[side].push(performance.now() - start);
  stable.change({ range: span(line, column, line, column + 1), text: '' });
  equal((await stable.marks()).length, standing);
}

for (let round = 0; round < ROUNDS; round++) {
  times.query.push(query());
  await keystroke('mark', 'Acquired', round, 'x', async (line) => {
    ok((await stable.marks()).some(({ range }) => range.start.line === line));
  });
  for (const name of ['Subject', 'Title']) {
    await keystroke(name, name, round, 'sbctm'[round % 5], async (line, column) => {
      ok((await stable.at('completion', line, column)).items.length > 0);
    });
  }
}
const report = (what, side) => {
  reportRatio(`A keystroke to ${what} / a query of one word`, median(times[side]), median(times.query), 1);
  console.log(`  the slowest of ${ROUNDS}: ${Math.max(...times[side]).toFixed(0)} ms`);
};
report('its mark', 'mark');
report('completions of Subject', 'Subject');
report('completions of Title', 'Title');
if (process.platform === 'linux') {
  reportMemory('The server', /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${editor.pid}/status`, 'utf8'))[1] / 1024);
}
await editor.quit();
