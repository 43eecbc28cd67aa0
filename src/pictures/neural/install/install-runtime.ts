import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { QdbError } from '../../../base/errors.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { packageIn, RUNTIME, runtimeFolder } from '../runtime.js';

const run = promisify(execFile);
const LINES_OF_NPM = 6;

/** Asks another process, since a damaged native library can end the one that loads it. Undefined if all is well. */
export async function whyRuntimeFails(folder: string): Promise<string | undefined> {
  const script = 'try { require(process.argv[1]) } catch (error) { console.log(error.message); process.exitCode = 1 }';
  try {
    await run(process.execPath, ['-e', script, folder], { env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' } });
    return undefined;
  } catch (error) {
    return (error as { stdout?: string }).stdout?.split('\n')[0] || 'it crashed';
  }
}

/** On Windows `npm` is a batch file, which only a shell can run, so Node is given npm's script. */
function npmCommand(): [program: string, ...args: string[]] {
  if (process.platform !== 'win32') return ['npm'];
  const script = [dirname(process.execPath), ...(process.env.PATH ?? '').split(delimiter)]
    .map((folder) => join(folder, 'node_modules', 'npm', 'bin', 'npm-cli.js'))
    .find((path) => existsSync(path));
  return script ? [process.execPath, script] : ['npm'];
}

/** npm knows the user's registry and proxy, and checks what it fetches against the registry's checksum. */
async function fetchInto(folder: string): Promise<void> {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: { [RUNTIME.name]: RUNTIME.version } }));
  const [program, ...args] = npmCommand();
  const flags = [
    '--global=false',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-update-notifier',
    '--loglevel=error',
  ];
  // The package's install script would only fetch libraries for a GPU.
  const env = { ...process.env, ONNXRUNTIME_NODE_INSTALL: 'skip' };
  try {
    await run(program, [...args, 'install', '--prefix', folder, ...flags], { cwd: folder, env });
  } catch (cause) {
    const { code, stderr = '' } = cause as { code?: unknown; stderr?: string };
    const said = stderr.trim().split('\n').slice(0, LINES_OF_NPM).join('\n');
    const reason =
      code === 'ENOENT' ? 'npm is not on the PATH. Install it' : 'npm failed. Check its registry and proxy';
    const message = `Cannot install ${RUNTIME.name}: ${reason}, and run the command again.\n${said}`;
    throw new QdbError('io', message.trim(), { cause });
  }
}

/** The package holds the library for every platform, as bin/ABI/PLATFORM. */
function dropOtherPlatforms(folder: string): void {
  const bin = join(folder, 'bin');
  for (const abi of existsSync(bin) ? readdirSync(bin) : []) {
    for (const platform of ['darwin', 'linux', 'win32'].filter((name) => name !== process.platform)) {
      files.remove(join(bin, abi, platform));
    }
  }
}

/** The runtime takes its place in the cache only once it has been seen to load. */
export async function installRuntime(draft: string): Promise<void> {
  mkdirSync(draft);
  await fetchInto(draft);
  dropOtherPlatforms(packageIn(draft));
  const reason = await whyRuntimeFails(packageIn(draft));
  if (reason) {
    const problem = `${RUNTIME.name} ${RUNTIME.version} does not load on this ${process.platform} ${process.arch} (${reason})`;
    throw new QdbError('io', `${problem}. A version that does will be used if it is in a folder on NODE_PATH.`);
  }
  files.remove(runtimeFolder());
  files.rename(draft, runtimeFolder());
}
