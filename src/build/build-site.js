// The code of a published site, as `qdb publish` copies it from dist/site/. docs/site-format.md says why it is in packs.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { BROWSERS, licenceOf, licencesOf } from './bundling.js';

const PRODUCT = 'dist/site';
const ENTRIES = { library: 'src/publish/browser/library.ts', search: 'src/web/client/published.tsx' };

/** What nearly every search goes on to load, which would else cost a round trip each. */
const SOON_NEEDED = /^src\/(query\/(highlights|sort|facets|advice\/suggestions)|relation\/link-calls)\.ts$/;

/** @type {import('esbuild').Plugin} */
const forSite = {
  name: 'for-site',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /by-grammar\.lazy\.js$/ }, () => ({ path: resolve('src/relation/published/date-grammar.ts') }));
    // The two typefaces would be a third of a first search, so a site uses the visitor's own.
    onLoad({ filter: /@fontsource.*\.css$/ }, () => ({ contents: '', loader: 'css' }));
  },
};

/** @param {import('esbuild').BuildOptions} options */
function bundle(options) {
  return build({
    bundle: true,
    format: 'esm',
    minify: true,
    target: BROWSERS,
    outdir: PRODUCT,
    plugins: [forSite],
    logLevel: 'warning',
    ...options,
    write: false,
    metafile: true,
  });
}

/** @param {string} entry */
const bundled = async (entry) => (await bundle({ entryPoints: [entry] })).outputFiles[0]?.text.trim() ?? '';

/** @param {string} path */
const nameOf = (path) => basename(path, '.js');

/**
 * @param {string} path
 * @param {string | Uint8Array} content
 */
function put(path, content) {
  mkdirSync(dirname(`${PRODUCT}/${path}`), { recursive: true });
  writeFileSync(`${PRODUCT}/${path}`, content);
}

/** @param {import('../publish/browser/root.js').CodePack} pack */
function putPack(pack) {
  const text = JSON.stringify(pack);
  const path = `data/code/${createHash('sha256').update(text).digest('hex').slice(0, 16)}.bin`;
  put(path, gzipSync(text, { level: 9 }));
  return path;
}

/**
 * A module as the loader links it.
 * @param {string} code
 */
function linkable(code) {
  const lazy = code.replace(/\bimport\("\.\/([\w-]+)\.js"\)/g, 'qdbImport("$1")');
  const prefix = lazy === code ? '' : 'import{qdbImport}from"qdb:loader";';
  return prefix + lazy.replace(/\b(from|import)"\.\/([\w-]+)\.js"/g, '$1"qdb:$2"');
}

/** @param {Awaited<ReturnType<typeof bundle>>} built */
function putCode({ outputFiles, metafile }) {
  const code = new Map(outputFiles.map(({ path, text }) => [nameOf(path), linkable(text)]));
  const outputs = new Map(Object.entries(metafile.outputs).map(([path, output]) => [nameOf(path), output]));
  /** @param {string[]} names with all that they import at once */
  const closure = (names) => {
    const found = new Set(names);
    for (const name of found) {
      for (const { path, kind } of outputs.get(name)?.imports ?? [])
        if (kind === 'import-statement') found.add(nameOf(path));
    }
    return [...found];
  };
  /** @param {string[]} names */
  const modulesOf = (names) => Object.fromEntries(names.map((name) => [name, code.get(name) ?? '']));

  const soon = [...outputs].flatMap(([name, { entryPoint = '' }]) => (SOON_NEEDED.test(entryPoint) ? name : []));
  const library = closure(['library', ...soon]);
  const search = closure(['search']).filter((name) => !library.includes(name));
  // Each other module is a pack, as is each part of the client's start that the library may need later.
  const later = [...outputs].flatMap(([name, { entryPoint }]) => (entryPoint && !(name in ENTRIES) ? name : []));
  const ofLibrary = new Set(library);
  for (const name of ofLibrary) for (const { path } of outputs.get(name)?.imports ?? []) ofLibrary.add(nameOf(path));
  const searchPack = putPack({ modules: modulesOf(search) });
  /** @param {string} name */
  const packOf = (name) =>
    search.includes(name) && !ofLibrary.has(name) ? searchPack : putPack({ modules: modulesOf([name]) });
  const needs = later.map((name) => [
    name,
    [
      ...new Set(
        closure([name])
          .filter((one) => !library.includes(one))
          .map(packOf),
      ),
    ],
  ]);
  const libraryPack = putPack({ modules: modulesOf(library), needs: Object.fromEntries(needs) });
  put('data/root.json', JSON.stringify({ code: { library: [libraryPack], search: [libraryPack, searchPack] } }));
}

export async function buildSite() {
  const [styles, library, start] = await Promise.all(
    ['src/web/client/styles/main.css', 'src/publish/browser/qdb.ts', 'src/publish/browser/start-search.ts'].map(
      bundled,
    ),
  );
  const built = await bundle({
    entryPoints: ENTRIES,
    splitting: true,
    chunkNames: 'c[hash]',
    define: { STYLES: JSON.stringify(styles) },
  });
  rmSync(PRODUCT, { recursive: true, force: true });
  putCode(built);
  put('qdb.js', `${library}\n`);
  const page = readFileSync('src/web/client/index.html', 'utf8')
    .replace('/-/icon.svg', 'icon.svg')
    .replace(/ *<link rel="stylesheet".*\n/, '')
    .replace(/ src="\/-\/main\.js">/, () => `>${start}`);
  put('search/index.html', page);
  put('search/icon.svg', readFileSync('src/web/client/icon.svg'));
  put(
    'search/licences.txt',
    [readFileSync('LICENSE'), licencesOf([built]), licenceOf('node_modules/assemblyscript')].join('\n'),
  );
}
