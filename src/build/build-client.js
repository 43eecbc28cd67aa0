import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { BROWSERS, licencesOf } from './bundling.js';

const SOURCE = 'src/web/client';
const PRODUCT = 'dist/web';

/**
 * The app's Content-Security-Policy refuses any use of `innerHTML`, and inline styles. OpenSeadragon needs neither: it
 * only empties elements so, and its one style hides an outline.
 * @type {import('esbuild').Plugin}
 */
const strictOpenSeadragon = {
  name: 'strict-openseadragon',
  setup({ onLoad }) {
    onLoad({ filter: /node_modules.openseadragon.*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replaceAll('.innerHTML = ""', '.textContent = ""')
        .replace("!document.querySelector('style[data-openseadragon-mobile-css]')", 'false'),
    }));
  },
};

/** Builds the web app's client. Its files have a hash in their names, so that browsers can keep them for good. */
export async function buildClient() {
  const built = await build({
    entryPoints: [`${SOURCE}/main.tsx`, `${SOURCE}/styles/main.css`, `${SOURCE}/icon.svg`],
    entryNames: '[name]-[hash]',
    outdir: PRODUCT,
    bundle: true,
    format: 'esm',
    splitting: true,
    plugins: [strictOpenSeadragon],
    minify: true,
    target: BROWSERS,
    loader: { '.woff2': 'file', '.svg': 'copy' },
    write: false,
    metafile: true,
    logLevel: 'warning',
  });
  rmSync(PRODUCT, { recursive: true, force: true });
  mkdirSync(PRODUCT, { recursive: true });
  let page = readFileSync(`${SOURCE}/index.html`, 'utf8');
  for (const { path, contents } of built.outputFiles) {
    writeFileSync(path, contents);
    page = page.replace(`/-/${basename(path).replace(/-\w+\./, '.')}`, `/-/${basename(path)}`);
  }
  writeFileSync(`${PRODUCT}/index.html`, page);
  writeFileSync(`${PRODUCT}/licences.txt`, licencesOf([built]));
}
