import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { QdbError } from '../../../base/errors.js';
import { realFileSystem as files } from '../../../store/file-system.js';
import { damagedFile, sha256Of } from '../checksum.js';
import { currentFile, DINOV2, type Model, modelFile, neuralPath, readModel } from '../model.js';
import { Dinov2Graph } from './dinov2-graph.js';
import { chooseUsage, idOf, type OwnSettings, readPreparation } from './own-model.js';
import { readSafetensors } from './safetensors.js';
import { readSource } from './source.js';
import {
  drafted,
  gatherFiles,
  type InstallReporter,
  planRuntime,
  putInPlace,
  removeDownloads,
  withLock,
  withNetwork,
  writeDescription,
} from './steps.js';
import { tryOut } from './try-out.js';

/** Makes the runtime and a model ready. The model in use changes in one step, after the new one has been run. */
export async function installNeural(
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
    writeDescription(model, currentFile('neural'));
    const used = [model, DINOV2].map(modelFile);
    for (const file of readdirSync(neuralPath()).map((name) => neuralPath(name))) {
      if (file.endsWith('.onnx') && !used.includes(file)) files.remove(file);
    }
    return model;
  });
}

async function installDefault(given: string | undefined, reporter: InstallReporter): Promise<Model> {
  // It stays when another model is in use, so that going back needs no download.
  const description = neuralPath(`${DINOV2.id}.json`);
  const earlier = readModel(description);
  if (earlier && !(await damagedFile(earlier))) {
    await (await planRuntime(reporter))();
    return earlier;
  }
  const [weights] = await gatherFiles('neural', given === undefined ? undefined : [given], reporter);
  const draft = drafted('model.onnx');
  writeFileSync(draft, new Dinov2Graph(readSafetensors(weights!)).write());
  await withNetwork(draft, DINOV2.name, (network) => tryOut(network, DINOV2));
  const model = { ...DINOV2, sha256: (await sha256Of(draft))! };
  putInPlace(draft, modelFile(model));
  writeDescription(model, description);
  removeDownloads('neural');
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
