import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MIB } from '../base/limits.js';

export function residentMegabytes(): number {
  return process.memoryUsage.rss() / MIB;
}

let collect: ((options?: { type: 'minor' }) => void) | undefined;

/** Left to itself, V8 lets tens of megabytes of dead buffers pile up. Those that died `young` go at little cost. */
export function collectGarbage(which: 'all' | 'young' = 'all'): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  if (which === 'all') collect();
  else collect({ type: 'minor' });
}
