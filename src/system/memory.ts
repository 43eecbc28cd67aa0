import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MIB } from '../base/limits.js';

export function residentMegabytes(): number {
  return process.memoryUsage.rss() / MIB;
}

let collect: (() => void) | undefined;

/** Left to itself, V8 lets tens of megabytes of dead buffers pile up. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
