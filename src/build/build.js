import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';
import { buildClient } from './build-client.js';
import { buildProgram } from './build-program.js';
import { asScript, forNode } from './bundling.js';
import { isNewer, root, sourceFingerprint } from './sources.js';

process.chdir(root);

/** @param {string} source */
async function compileKernel(source) {
  const { main } = await import('assemblyscript/asc');
  const outFile = `dist/${basename(source, '.as.ts')}.wasm`;
  const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory'];
  const { error, stderr } = await main([source, '--outFile', outFile, ...flags]);
  if (error) throw new Error(`${source}: ${stderr.toString()}`);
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
