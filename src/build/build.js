import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';
import { buildClient } from './build-client.js';
import { isNewer, root, sourceFingerprint } from './sources.js';

process.chdir(root);

/** Bundled into the programs because loading them file by file would be most of a small query. */
const BUNDLED = /^(chevrotain|get-east-asian-width|color-name|xxhash-wasm)(\/|$)/;

/** @type {import('esbuild').Plugin} */
const leavePackagesOut = {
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
const forNode = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

/** @type {import('esbuild').BuildOptions} */
const asScript = {
  ...forNode,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  plugins: [leavePackagesOut],
  // V8's code cache and import() do not mix on Node 20.
  supported: { 'dynamic-import': false },
  banner: { js: '"use strict";var importMetaUrl=require("node:url").pathToFileURL(__filename).href;' },
  define: { 'import.meta.url': 'importMetaUrl' },
};

/** @param {string} source */
async function compileKernel(source) {
  const { main } = await import('assemblyscript/asc');
  const outFile = `dist/${basename(source, '.as.ts')}.wasm`;
  const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory'];
  const { error, stderr } = await main([source, '--outFile', outFile, ...flags]);
  if (error) throw new Error(`${source}: ${stderr.toString()}`);
}

/**
 * One other character would make Node decode the whole bundle and hold it at twice the size.
 * esbuild escapes all but those in regular expressions.
 * @param {string} code
 */
function asAscii(code) {
  const unsafe = /(?<!\\)(\\\\)*\\[\u0080-\uffff]|\.raw`[^`]*[\u0080-\uffff]/.exec(code);
  if (unsafe) throw new Error(`Write the last character of ${unsafe[0]} as \\uXXXX.`);
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The form that bin/launch.js runs: a line with the code's fingerprint, then the code as one function. */
async function buildProgram() {
  const { outputFiles = [] } = await build({
    ...asScript,
    entryPoints: ['src/cli/main.ts'],
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  });
  const code = asAscii(outputFiles.map(({ text }) => text).join(''));
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16);
  writeFileSync('dist/cli.cjs', `//${hash}\n(function (module, require, __filename, __dirname) {${code}})\n`);
}

const fingerprint = sourceFingerprint();
mkdirSync('dist', { recursive: true });
for (const stale of ['dist/chunks', 'dist/code-cache']) rmSync(stale, { recursive: true, force: true });
await Promise.all([
  build({
    ...forNode,
    entryPoints: ['src/index.ts'],
    format: 'esm',
    splitting: true,
    packages: 'external',
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
  }),
  buildProgram(),
  buildClient(),
  build({ ...asScript, entryPoints: glob.sync('src/**/*.worker.ts'), entryNames: '[name]', outdir: 'dist/workers' }),
  ...glob
    .sync('src/**/*.as.ts')
    .filter((source) => isNewer(source, `dist/${basename(source, '.as.ts')}.wasm`))
    .map(compileKernel),
]);
if (process.argv.includes('--types')) {
  rmSync('dist/types', { recursive: true, force: true });
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'src/build/tsconfig.types.json'];
  execFileSync(process.execPath, tsc, { stdio: 'inherit' });
}
writeFileSync('dist/built-from', fingerprint);
