import type { Progress } from '../../base/reporter.js';
import { counted } from '../../base/text.js';
import { columnsOf, isTerminal, writeNow } from './streams.js';

/** A task that is over sooner shows no bar. */
const QUIET_MS = 300;
/** Before this, the rate says more about starting up than about the work. */
const ESTIMATE_AFTER_MS = 1000;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

let current: { task: string; began: number; doneThen: number; drawn: number } | undefined;
let visible = false;

/** Draws a bar on standard error, if that is a terminal. */
export function showProgress(progress: Progress): void {
  if (!isTerminal('stderr') || process.env.TERM === 'dumb') return;
  const { task, done, total } = progress;
  if (done >= total) {
    clearProgress();
    current = undefined;
    return;
  }
  const now = Date.now();
  if (current?.task !== task) current = { task, began: now, doneThen: done, drawn: 0 };
  if (now - current.began < QUIET_MS || now - current.drawn < REDRAW_MS) return;
  current.drawn = now;
  const elapsed = now - current.began;
  const perSecond = elapsed < ESTIMATE_AFTER_MS ? 0 : ((done - current.doneThen) * 1000) / elapsed;
  writeNow('stderr', CLEAR_LINE + describe(progress, perSecond).slice(0, columnsOf('stderr')! - 1));
  visible = true;
}

export function clearProgress(): void {
  if (visible) writeNow('stderr', CLEAR_LINE);
  visible = false;
}

function describe({ task, done, total, unit }: Progress, perSecond: number): string {
  const filled = Math.floor((done / total) * BAR_WIDTH);
  const bar = '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
  const share = `${Math.floor((done / total) * 100)}%`;
  const amount = unit === 'bytes' ? share : `${share} of ${counted(total, unit.slice(0, -1))}`;
  const seconds = Math.ceil((total - done) / perSecond);
  const left = seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  const rate = unit === 'pictures' ? `, ${perSecond.toFixed(perSecond < 10 ? 1 : 0)}/s` : '';
  return `${task} ${bar} ${amount}${perSecond > 0 ? `${rate}, ${left} left` : ''}`;
}
