import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { QdbError } from '../../../base/errors.js';
import { sha256Of } from '../checksum.js';
import { describeFiles, HUB_FILES, WEIGHTS } from './hub.js';

/** The default model's weights, or a model of the user's own. */
export type Source = { readonly weights: string } | { readonly onnx: string };

const EXPECTED = `Expected ${describeFiles('neural')}, a folder with it, or an .onnx file.`;

const isOnnx = (path: string) => /\.onnx$/i.test(path);

/** What a path on the command line stands for. Weights are checked here, before anything is downloaded. */
export async function readSource(path: string): Promise<Source> {
  if (!existsSync(path)) throw new QdbError('not-found', `${path}: no such file or folder. ${EXPECTED}`);
  const files = statSync(path).isDirectory() ? candidatesIn(path) : [path];
  for (const file of files.filter((file) => statSync(file).isFile())) {
    if (isOnnx(file)) return { onnx: resolve(file) };
    if ((await sha256Of(file)) === HUB_FILES.neural[0].sha256) return { weights: file };
  }
  if (files.length === 0) throw new QdbError('not-found', `${path}: no model there. ${EXPECTED}`);
  throw new QdbError('data', `${files[0]}: the checksum is wrong, so it is damaged or another model. ${EXPECTED}`);
}

function candidatesIn(folder: string): string[] {
  const usual = [WEIGHTS, 'model.onnx', join('onnx', 'model.onnx')].filter((name) => existsSync(join(folder, name)));
  const others = readdirSync(folder).filter(isOnnx);
  if (usual.length === 0 && others.length > 1) {
    throw new QdbError('usage', `${folder} has several models: ${others.join(', ')}. Name one of them.`);
  }
  return (usual.length > 0 ? usual : others).map((name) => join(folder, name));
}

/** The paths of the hub's files for `meaning`, checked. They are in a folder, or beside the one that is named. */
export async function readMeaningSource(path: string): Promise<string[]> {
  const expected = `Expected a folder with ${describeFiles('meaning')}.`;
  if (!existsSync(path)) throw new QdbError('not-found', `${path}: no such file or folder. ${expected}`);
  if (isOnnx(path)) throw new QdbError('usage', `Only the feature neural takes a model of your own. ${expected}`);
  const folder = statSync(path).isDirectory() ? path : dirname(path);
  const paths = HUB_FILES.meaning.map(({ name }) => join(folder, name));
  const missing = paths.find((file) => !statSync(file, { throwIfNoEntry: false })?.isFile());
  if (missing) throw new QdbError('not-found', `${missing}: no such file. ${expected}`);
  for (const [at, file] of paths.entries()) {
    if ((await sha256Of(file)) === HUB_FILES.meaning[at]!.sha256) continue;
    throw new QdbError('data', `${file}: the checksum is wrong, so it is damaged or of another model. ${expected}`);
  }
  return paths;
}
