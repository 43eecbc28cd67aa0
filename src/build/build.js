import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { build } from 'esbuild';
import glob from 'fast-glob';
import { buildClient } from './build-client.js';
import { buildProgram } from './build-program.js';
import { buildSite } from './build-site.js';
import { asScript, forNode, lazyModules, libraryPackages, licenceOf, licencesOf } from './bundling.js';
import { isNewer, root, sourceFingerprint } from './sources.js';

process.chdir(root);

/** @param {string} source */
const wasmOf = (source) => `dist/wasm/${basename(source, '.as.ts')}.js`;

/**
 * Makes the module `#wasm/NAME`, which holds the code, so that it loads alike in Node and in a browser.
 * @param {string} source
 */
async function compileKernel(source) {
  const { main } = await import('assemblyscript/asc');
  const flags = ['-O3', '--noAssert', '--enable', 'simd', '--importMemory'];
  // Only this one allocates, and uses again what it has freed.
  flags.push('--runtime', ...(source.endsWith('collect.as.ts') ? ['minimal', '--use', 'abort='] : ['stub']));
  // Several threads scan one memory, which src/pictures/kernel/kernel.ts makes.
  if (source.endsWith('differences.as.ts'))
    flags.push('--enable', 'threads', '--sharedMemory', '--maximumMemory', '32768');
  const { error, stderr } = await main([source, '--outFile', 'kernel.wasm', ...flags], {
    writeFile: (_, code) => writeFileSync(wasmOf(source), `export default new Uint8Array([${code}]);\n`),
  });
  if (error) throw new Error(`${source}: ${stderr.toString()}`);
}

const fingerprint = sourceFingerprint();
mkdirSync('dist/wasm', { recursive: true });
for (const stale of ['dist/chunks', 'dist/code-cache']) rmSync(stale, { recursive: true, force: true });
const kernels = glob.sync('src/**/*.as.ts', { ignore: ['**/parts'] }).filter((source) => {
  const inputs = [source, ...glob.sync(`${dirname(source)}/parts/*`), 'src/build/build.js'];
  return inputs.some((input) => isNewer(input, wasmOf(source)));
});
await Promise.all(kernels.map(compileKernel));
const [library, programs, workers] = await Promise.all([
  build({
    ...forNode,
    entryPoints: ['src/index.ts'],
    format: 'esm',
    splitting: true,
    plugins: [lazyModules, libraryPackages],
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
  }),
  buildProgram(),
  build({
    ...asScript,
    entryPoints: glob.sync('src/**/*.worker.ts'),
    entryNames: '[name]',
    outdir: 'dist/workers',
  }),
  buildClient(),
  buildSite(),
]);
// The kernels hold parts of AssemblyScript's standard library.
const licences = [licencesOf([library, ...programs, workers]), licenceOf('node_modules/assemblyscript')];
writeFileSync('dist/licences.txt', licences.join('\n'));
if (process.argv.includes('--types')) {
  rmSync('dist/types', { recursive: true, force: true });
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'src/build/tsconfig.types.json'];
  execFileSync(process.execPath, tsc, { stdio: 'inherit' });
}
writeFileSync('dist/built-from', fingerprint);
