// The build makes this load its module at the first call: see `lazyModules` in src/build/bundling.js.
export { readByGrammar } from './by-grammar.js';
