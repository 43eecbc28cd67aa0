const PAGE_BYTES = 65536;
const modules = new Map<Uint8Array, WebAssembly.Module>();

/** The functions of `NAME.as.ts`, whose code is `#wasm/NAME`, working on a memory of their own with room for `bytes`. */
export function loadRoutines<Routine extends string>(code: Uint8Array, bytes: number) {
  if (!modules.has(code)) modules.set(code, new WebAssembly.Module(code));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(modules.get(code)!, { env: { memory } });
  return { memory, buffer: memory.buffer, run: exports as Record<Routine, (...values: number[]) => number> };
}
