import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const SOURCE = 'src/web/client';
const PRODUCT = 'dist/web';

/**
 * The licences of the packages that went into the client, which must travel with it.
 * @param {string[]} inputs
 */
function licencesOf(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `== ${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, name), 'utf8')}`),
  );
  return texts.join('\n');
}

/** Builds the web app's client. Its files have a hash in their names, so that browsers can keep them for good. */
export async function buildClient() {
  const { outputFiles, metafile } = await build({
    entryPoints: [`${SOURCE}/main.tsx`, `${SOURCE}/styles/main.css`, `${SOURCE}/icon.svg`],
    entryNames: '[name]-[hash]',
    outdir: PRODUCT,
    bundle: true,
    format: 'esm',
    minify: true,
    target: ['chrome123', 'firefox121', 'safari17.5'],
    loader: { '.woff2': 'file', '.svg': 'copy' },
    write: false,
    metafile: true,
    logLevel: 'warning',
  });
  rmSync(PRODUCT, { recursive: true, force: true });
  mkdirSync(PRODUCT, { recursive: true });
  let page = readFileSync(`${SOURCE}/index.html`, 'utf8');
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents);
    page = page.replace(`/-/${basename(path).replace(/-\w+\./, '.')}`, `/-/${basename(path)}`);
  }
  writeFileSync(`${PRODUCT}/index.html`, page);
  writeFileSync(`${PRODUCT}/licences.txt`, licencesOf(Object.keys(metafile.inputs)));
}
