/** Bundled into the programs, because loading them file by file would be most of a small query. */
const BUNDLED = /^(big\.js|chevrotain|get-east-asian-width|color-name|xxhash-wasm)(\/|$)/;

/** @type {import('esbuild').Plugin} */
export const leavePackagesOut = {
  name: 'leave-packages-out',
  setup({ onResolve }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) =>
      kind === 'entry-point' || BUNDLED.test(path) || importer.includes('node_modules')
        ? undefined
        : { external: true },
    );
  },
};

/** @type {import('esbuild').BuildOptions} */
export const forNode = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

/** @type {import('esbuild').BuildOptions} */
export const asScript = {
  ...forNode,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  plugins: [leavePackagesOut],
  // V8's code cache and import() do not mix on Node 20.
  supported: { 'dynamic-import': false },
  banner: { js: '"use strict";var importMetaUrl=require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'importMetaUrl' },
};
