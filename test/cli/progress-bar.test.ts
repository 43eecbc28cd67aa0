import { afterEach, expect, test, vi } from 'vitest';
import { tell } from '../../src/cli/terminal/output.js';
import { showProgress } from '../../src/cli/terminal/progress-bar.js';

const stderr = vi.hoisted(() => ({ isTerminal: true, written: [] }));
vi.mock('../../src/cli/terminal/streams.js', () => ({
  isTerminal: () => stderr.isTerminal,
  columnsOf: () => 100,
  writeNow: (_, text) => stderr.written.push(text),
}));
afterEach(() => vi.useRealTimers());

/** What reaches standard error from a task that reports three times, this far apart. */
function watch(isTerminal, milliseconds, midway = () => {}) {
  Object.assign(stderr, { isTerminal, written: [] });
  vi.stubEnv('TERM', 'xterm').useFakeTimers();
  for (const done of [0, 500, 2000]) {
    showProgress({ task: 'Analysing pictures', done, total: 2000, unit: 'pictures' });
    if (done === 500) midway();
    vi.advanceTimersByTime(milliseconds);
  }
  return stderr.written;
}

const CLEAR = '\r\x1b[K';
const BAR = `${CLEAR}Analysing pictures ${'█'.repeat(6)}${'░'.repeat(18)} 25% of 2,000 pictures, 500/s, 3 s left`;

test('a long task draws a bar, and wipes it at the end or before a message', () => {
  expect(watch(true, 1000)).toEqual([BAR, CLEAR]);
  expect(watch(true, 1000, () => tell('a warning'))).toEqual([BAR, CLEAR, 'a warning\n']);
});

test('a short task, or one without a terminal, draws nothing', () => {
  expect([watch(true, 50), watch(false, 1000)]).toEqual([[], []]);
});
