// What the installation of every model needs: a lock, a folder for drafts, the runtime, and the files from the hub.
import { mkdirSync, writeFileSync } from 'node:fs';
import { QdbError } from '../../../base/errors.js';
import { loadHashing } from '../../../base/hashing.js';
import type { Reporter } from '../../../base/reporter.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { takeLock } from '../../../store/lock.js';
import { sha256Of } from '../checksum.js';
import { featurePath, type LearnedName, type Model, neuralPath, USUAL_MODELS } from '../model.js';
import { Network } from '../network.js';
import { findRuntime, loadRuntime, RUNTIME, reasonOf, runtimeFolder } from '../runtime.js';
import { type Download, download, shownUrl } from './download.js';
import { findInHubCache, HUB_FILES, hubDownload } from './hub.js';
import { installRuntime, whyRuntimeFails } from './install-runtime.js';

export const drafted = (name: string) => neuralPath('draft', name);

export interface InstallReporter extends Reporter {
  /** What is about to happen. */
  announce(message: string): void;
}

/** Runs work while no other process does, with an empty folder for its drafts. */
export async function withLock<T>(reporter: Reporter, work: () => Promise<T>): Promise<T> {
  mkdirSync(neuralPath(), { recursive: true });
  await loadHashing();
  const release = await takeLock(neuralPath(), files, reporter);
  try {
    files.remove(drafted(''));
    mkdirSync(drafted(''));
    return await work();
  } finally {
    files.remove(drafted(''));
    release();
  }
}

export function putInPlace(draft: string, path: string): void {
  files.sync(draft);
  files.rename(draft, path);
}

export function writeDescription(model: Model, path: string): void {
  const draft = drafted('description.json');
  writeFileSync(draft, `${JSON.stringify(model, undefined, 2)}\n`);
  putInPlace(draft, path);
}

/** Announces the runtime's download if one is needed, and returns the function that installs it. */
export async function planRuntime(reporter: InstallReporter): Promise<() => Promise<void>> {
  const found = findRuntime();
  if (found && !(await whyRuntimeFails(found))) return async () => {};
  reporter.announce(
    `To download: ${RUNTIME.name} ${RUNTIME.version} (MIT, 300 MB unpacked) with npm, into ${runtimeFolder()}`,
  );
  return () => {
    reporter.announce('Installing the runtime…');
    return installRuntime(drafted('runtime'));
  };
}

/**
 * Makes the runtime ready, and gives the paths of a feature's `HUB_FILES`: those `given`, or found on this machine, or
 * downloaded. All downloads are announced before the first begins.
 */
export async function gatherFiles(
  feature: LearnedName,
  given: readonly string[] | undefined,
  reporter: InstallReporter,
): Promise<string[]> {
  const paths: string[] = [];
  const downloads = new Map<string, Download>();
  for (const [at, file] of HUB_FILES[feature].entries()) {
    const own = featurePath(feature, file.name);
    const found = given?.[at] ?? ((await sha256Of(own)) === file.sha256 ? own : await findInHubCache(feature, file));
    if (found === undefined) downloads.set(own, hubDownload(feature, file));
    paths.push(found ?? own);
  }
  for (const { bytes, url } of downloads.values()) {
    const size = `${Math.round(bytes / 1e6)} MB`;
    reporter.announce(`To download: ${USUAL_MODELS[feature].name} (Apache-2.0, ${size}) from ${shownUrl(url)}`);
  }
  const readyRuntime = await planRuntime(reporter);
  mkdirSync(featurePath(feature), { recursive: true });
  for (const [path, request] of downloads) await download(request, path, reporter);
  await readyRuntime();
  reporter.announce(`Building the model from ${paths[0]}…`);
  return paths;
}

/** Once the model is built from them. */
export function removeDownloads(feature: LearnedName): void {
  for (const { name } of HUB_FILES[feature]) {
    for (const left of [name, `${name}.partial`]) files.remove(featurePath(feature, left));
  }
}

/** Loads a new model for `work` to try. What goes wrong there is told as a fault of the model `name`. */
export async function withNetwork<T>(file: string, name: string, work: (network: Network) => Promise<T>): Promise<T> {
  let network: Network | undefined;
  try {
    network = await Network.open(loadRuntime(findRuntime()!), file);
    return await work(network);
  } catch (cause) {
    if (cause instanceof QdbError) throw cause;
    const reason = reasonOf(cause).replaceAll(file, 'the file');
    const expected = 'Expected an ONNX image model in one file. The model in use was not changed.';
    throw new QdbError('data', `${name} cannot be used: ${reason}. ${expected}`, { cause });
  } finally {
    await network?.session.release();
  }
}
