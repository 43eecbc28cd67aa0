import { readFileSync } from 'node:fs';
import { wasmFile } from './assets.js';

const PAGE_BYTES = 65536;
const modules = new Map<string, WebAssembly.Module>();

/** The functions of `NAME.as.ts`, working on a memory of their own with room for `bytes`. */
export function loadRoutines<Routine extends string>(name: string, bytes: number) {
  if (!modules.has(name)) modules.set(name, new WebAssembly.Module(readFileSync(wasmFile(name))));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(modules.get(name)!, { env: { memory } });
  return { buffer: memory.buffer, run: exports as Record<Routine, (...values: number[]) => number> };
}
