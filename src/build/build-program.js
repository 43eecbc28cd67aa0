// The programs are three scripts, which bin/launch.js runs and joins: `core` has what a word query needs, `parser` the
// grammar for other queries, and `rest` all else. Each exports its modules by path, and asks for others as `qdb:PATH`.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { build } from 'esbuild';
import { asScript, choosePackages, lazyModules } from './bundling.js';
import { root } from './sources.js';

const CORE_ENTRIES = [
  'src/cli/main.ts',
  'src/cli/commands/search.ts',
  'src/cli/commands/s.ts',
  'src/cli/results/hit-table.ts',
  'src/cli/results/print-facets.ts',
  'src/query/advice/suggestions.ts',
  'src/query/facets.ts',
  'src/query/sort.ts',
];

/** Apart from `rest`, because loading that would add a quarter to a query such as `Maker(Born<1800)`. */
const PARSER = 'grammar/query-parser.ts';

/**
 * @param {(path: string, isDynamic: boolean) => boolean} isElsewhere
 * @param {Set<string>} asked collects the paths that are left to the other script
 * @returns {import('esbuild').Plugin}
 */
function leaveToOther(isElsewhere, asked) {
  return {
    name: 'leave-to-other',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\..*\.js$/ }, ({ path, importer, kind }) => {
        const from = importer.slice(root.length).replaceAll('\\', '/');
        const source = posix.join(from, '..', path.replace(/js$/, 'ts'));
        if (from.includes('node_modules') || !isElsewhere(source, kind !== 'import-statement')) return undefined;
        asked.add(source);
        return kind === 'dynamic-import'
          ? { path: source, namespace: 'other' }
          : { path: `qdb:${source}`, external: true };
      });
      // Imported directly, a script's whole `exports` would be taken for its default export.
      onLoad({ filter: /./, namespace: 'other' }, ({ path }) => ({
        contents: `export * from 'qdb:${path}'; export { default } from 'qdb:${path}';`,
      }));
    },
  };
}

/**
 * @param {Iterable<string>} offered
 * @param {(path: string, isDynamic: boolean) => boolean} isElsewhere
 */
async function bundle(offered, isElsewhere) {
  const asked = new Set();
  const loaders = [...offered].sort().map((path) => `'${path}': () => require('./${path}')`);
  const { outputFiles, metafile } = await build({
    ...asScript,
    stdin: { contents: `module.exports = { ${loaders.join()} };`, resolveDir: root },
    plugins: [leaveToOther(isElsewhere, asked), lazyModules, choosePackages],
    write: false,
    metafile: true,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  const held = inputs.flatMap(([path, { bytesInOutput }]) =>
    /^(src|grammar)\//.test(path) && bytesInOutput ? path : [],
  );
  return { code: outputFiles.map(({ text }) => text).join(''), held: new Set(held), asked, metafile };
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

/**
 * A line with the code's fingerprint, then the code as one function.
 * @param {string} name
 * @param {string} code
 */
function writeScript(name, code) {
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16);
  writeFileSync(
    `dist/${name}.cjs`,
    `//${hash}\n(function (module, require, __filename, __dirname) {${asAscii(code)}})\n`,
  );
}

export async function buildProgram() {
  // What `rest` asks of `core` can draw more modules into it, and no module may be in both.
  for (let offered = new Set(CORE_ENTRIES); ; ) {
    const core = await bundle(offered, (path, isDynamic) => isDynamic && !offered.has(path));
    const rest = await bundle(
      [...core.asked].filter((path) => !core.held.has(path) && path !== PARSER),
      (path) => core.held.has(path) || path === PARSER,
    );
    const parser = await bundle([PARSER], (path) => path !== PARSER);
    const asked = [...rest.asked, ...parser.asked, ...[...core.asked].filter((path) => core.held.has(path))];
    const needed = new Set([...offered, ...asked.filter((path) => path !== PARSER)]);
    if (needed.size === offered.size) {
      writeScript('core', core.code);
      writeScript('rest', rest.code);
      writeScript('parser', parser.code);
      return [core, rest, parser];
    }
    offered = needed;
  }
}
