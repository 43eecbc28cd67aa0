import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Bundled into the programs, because loading them file by file would be most of a small query. */
const BUNDLED =
  /^(#wasm|big\.js|chevrotain|get-east-asian-width|color-name|irregular-plurals|porter2|xxhash-wasm|yargs)(\/|$)/;

/** @type {import('esbuild').Plugin} */
export const choosePackages = {
  name: 'choose-packages',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) =>
      kind === 'entry-point' || BUNDLED.test(path) || importer.includes('node_modules')
        ? undefined
        : { external: true },
    );
    onLoad({ filter: /yargs.lib.platform-shims.esm\.mjs$/ }, () => ({
      contents: readFileSync('src/build/yargs-platform.js'),
    }));
  },
};

/**
 * A file `NAME.lazy.ts` only passes on functions of another module. Bundled, it loads that module at the first call,
 * for code that seldom needs it and cannot wait for an `import()`.
 * @type {import('esbuild').Plugin}
 */
export const lazyModules = {
  name: 'lazy-modules',
  setup({ onLoad }) {
    onLoad({ filter: /\.lazy\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        /export \{ (\w+) \} from ('[^']+');/g,
        'let $1Loaded; export const $1 = (...given) => ($1Loaded ??= require($2).$1)(...given);',
      ),
    }));
  },
};

/**
 * The library imports its packages, but for Chevrotain: an import at the top of a chunk could not be put off.
 * @type {import('esbuild').Plugin}
 */
export const libraryPackages = {
  name: 'library-packages',
  setup({ onResolve }) {
    onResolve({ filter: /^[^./#]/ }, ({ path, importer, kind }) =>
      kind === 'entry-point' || path === 'chevrotain' || importer.includes('node_modules')
        ? undefined
        : { external: true },
    );
  },
};

export const BROWSERS = ['chrome123', 'firefox121', 'safari17.5'];

/** @type {import('esbuild').BuildOptions} */
export const forNode = { bundle: true, platform: 'node', target: 'node20', metafile: true, logLevel: 'warning' };

/** @type {import('esbuild').BuildOptions} */
export const asScript = {
  ...forNode,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  plugins: [lazyModules, choosePackages],
  // V8's code cache and import() do not mix on Node 20.
  supported: { 'dynamic-import': false },
  banner: { js: '"use strict";var importMetaUrl=require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'importMetaUrl' },
};

/**
 * The licences of the packages that went into some bundles, which must travel with them.
 * @param {{ metafile?: import('esbuild').Metafile | undefined }[]} builds
 */
export function licencesOf(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map(licenceOf).join('\n');
}

/** @param {string} folder a package's */
export function licenceOf(folder) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|notice)/i.test(name));
  if (files.length === 0) throw new Error(`${folder} has no licence file, so it cannot be bundled.`);
  const texts = files.map((name) => readFileSync(join(folder, name), 'utf8'));
  return `== ${folder.split('node_modules/').at(-1)}\n\n${texts.join('\n')}`;
}
