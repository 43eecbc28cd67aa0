/** What `#wasm/NAME` holds: `NAME.as.ts`, compiled. */
declare const code: Uint8Array;
export default code;
