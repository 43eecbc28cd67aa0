import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { QdbError } from '../../../base/errors.js';
import { loadHashing } from '../../../base/hashing.js';
import type { Reporter } from '../../../base/reporter.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { isLockFile, takeLock } from '../../../store/lock.js';
import { isSound, sha256Of } from '../checksum.js';
import { CURRENT, DEFAULT_MODEL, type Model, modelFile, neuralPath, readModel } from '../model.js';
import { Network } from '../network.js';
import { findRuntime, loadRuntime, RUNTIME, reasonOf, runtimeFolder } from '../runtime.js';
import { Dinov2Graph } from './dinov2-graph.js';
import { download, shownUrl } from './download.js';
import { findInHubCache, hubDownload, WEIGHTS } from './hub.js';
import { installRuntime, whyRuntimeFails } from './install-runtime.js';
import { chooseUsage, idOf, type OwnSettings, readPreparation } from './own-model.js';
import { readSafetensors } from './safetensors.js';
import { readSource } from './source.js';
import { tryOut } from './try-out.js';

/** Stays when another model is in use, so that going back needs no download. */
const DEFAULT_DESCRIPTION = `${DEFAULT_MODEL.id}.json`;
const drafted = (name: string) => neuralPath('draft', name);

export interface InstallReporter extends Reporter {
  /** What is about to happen. */
  announce(message: string): void;
}

/** Makes the runtime and a model ready. The model in use changes in one step, after the new one has been run. */
export async function installModel(
  path: string | undefined,
  settings: OwnSettings,
  reporter: InstallReporter,
): Promise<Model> {
  const source = path === undefined ? undefined : await readSource(path);
  const isOwn = source && 'onnx' in source;
  if (!isOwn && Object.values(settings).some((value) => value !== undefined)) {
    throw new QdbError('usage', '--size, --mean, --std and --embedding describe an .onnx file of your own. Name one.');
  }
  return withLock(reporter, async () => {
    const model = await (isOwn
      ? installOwn(source.onnx, settings, reporter)
      : installDefault(source?.weights, reporter));
    writeDescription(model, CURRENT);
    const used = [model, DEFAULT_MODEL].map(modelFile);
    for (const file of readdirSync(neuralPath()).map((name) => neuralPath(name))) {
      if (file.endsWith('.onnx') && !used.includes(file)) files.remove(file);
    }
    return model;
  });
}

/** Removes the runtime and the models. Relations keep their vectors. */
export function removeModels(reporter: Reporter): Promise<void> {
  return withLock(reporter, async () => {
    for (const name of readdirSync(neuralPath())) if (!isLockFile(name)) files.remove(neuralPath(name));
  });
}

/** Runs work while no other process does, with an empty folder for its drafts. */
async function withLock<T>(reporter: Reporter, work: () => Promise<T>): Promise<T> {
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

function putInPlace(draft: string, path: string): void {
  files.sync(draft);
  files.rename(draft, path);
}

function writeDescription(model: Model, name: string): void {
  writeFileSync(drafted(name), `${JSON.stringify(model, undefined, 2)}\n`);
  putInPlace(drafted(name), neuralPath(name));
}

/** Announces the runtime's download if one is needed, and returns the function that installs it. */
async function planRuntime(reporter: InstallReporter): Promise<() => Promise<void>> {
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

async function withNetwork<T>(file: string, name: string, work: (network: Network) => Promise<T>): Promise<T> {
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

async function installDefault(given: string | undefined, reporter: InstallReporter): Promise<Model> {
  const earlier = readModel(DEFAULT_DESCRIPTION);
  if (earlier && (await isSound(earlier))) {
    await (await planRuntime(reporter))();
    return earlier;
  }
  const downloaded = neuralPath(WEIGHTS.file);
  let weights = given ?? ((await sha256Of(downloaded)) === WEIGHTS.sha256 ? downloaded : await findInHubCache());
  const request = weights === undefined ? hubDownload() : undefined;
  if (request) {
    const size = `${Math.round(WEIGHTS.bytes / 1e6)} MB`;
    reporter.announce(`To download: ${DEFAULT_MODEL.name} (Apache-2.0, ${size}) from ${shownUrl(request.url)}`);
  }
  const readyRuntime = await planRuntime(reporter);
  if (request) await download(request, downloaded, reporter);
  weights ??= downloaded;
  await readyRuntime();
  reporter.announce(`Building the model from ${weights}…`);
  const draft = drafted('model.onnx');
  writeFileSync(draft, new Dinov2Graph(readSafetensors(readFileSync(weights))).write());
  await withNetwork(draft, DEFAULT_MODEL.name, (network) => tryOut(network, DEFAULT_MODEL));
  const model = { ...DEFAULT_MODEL, sha256: (await sha256Of(draft))! };
  putInPlace(draft, modelFile(model));
  writeDescription(model, DEFAULT_DESCRIPTION);
  for (const left of [downloaded, `${downloaded}.partial`]) files.remove(left);
  return model;
}

/** It is the copy that is tried, so a model that needs files beside it is refused now, and not at the first query. */
async function installOwn(file: string, settings: OwnSettings, reporter: InstallReporter): Promise<Model> {
  const found = readPreparation(file);
  await (await planRuntime(reporter))();
  const draft = drafted('model.onnx');
  copyFileSync(file, draft);
  const sha256 = (await sha256Of(draft))!;
  const model = await withNetwork(draft, file, async (network) => {
    const usage = { ...chooseUsage(network, settings, found), sha256 };
    return { id: idOf(usage), name: file, ...usage, dimensions: await tryOut(network, usage) };
  });
  putInPlace(draft, modelFile(model));
  return model;
}
