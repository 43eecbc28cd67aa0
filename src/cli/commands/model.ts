import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { damagedFile } from '../../pictures/neural/checksum.js';
import { installMeaning } from '../../pictures/neural/install/install-meaning.js';
import { installNeural } from '../../pictures/neural/install/install-neural.js';
import { whyRuntimeFails } from '../../pictures/neural/install/install-runtime.js';
import { removeModels } from '../../pictures/neural/install/remove.js';
import {
  currentFile,
  installCommand,
  LEARNED_NAMES,
  type LearnedName,
  modelFile,
  neuralPath,
  readModel,
} from '../../pictures/neural/model.js';
import { findRuntime } from '../../pictures/neural/runtime.js';
import { defineCommand } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { printLine, tell } from '../terminal/output.js';
import { showProgress } from '../terminal/progress-bar.js';

const ACTIONS = ['install', 'status', 'remove'];
const reporter = { progress: showProgress, warn: tell, announce: tell };

/** For `parse`: `R,G,B`, or one number for all three. */
function levels(text: string, flag: string): number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (numbers.every(Number.isFinite) && [1, 3].includes(numbers.length))
    return [0, 1, 2].map((at) => numbers[at] ?? numbers[0]!);
  throw new QdbError('usage', `${flag} must be one number or three, such as 0.5,0.5,0.5, but is ${quoted(text)}.`);
}

export default defineCommand({
  arguments: {
    action: { optional: true, describe: 'install, remove, or by default status' },
    source: { optional: true, describe: 'a folder with the default model, or an .onnx image model of your own' },
  },
  options: {
    feature: { choices: LEARNED_NAMES, describe: 'whose model; install takes neural unless told' },
    size: { value: 'PIXELS', parse: wholeNumber(1), describe: 'the side of the pictures that your model takes' },
    mean: { value: 'R,G,B', parse: levels, describe: 'taken from each level, on a scale of 0 to 1' },
    std: { value: 'R,G,B', parse: levels, describe: 'what each level is then divided by' },
    embedding: { value: 'NAME', describe: "which of your model's outputs is the embedding" },
  },
  examples: [
    ['qdb model install', 'download what the feature neural needs'],
    ['qdb model install --feature meaning', 'download what shows:"a sentence" needs'],
    ['qdb model install clip-vision.onnx', 'use a model of your own'],
  ],
  async run({ action = 'status', source, feature, size, mean, std, embedding: output }) {
    if (!ACTIONS.includes(action)) {
      throw new QdbError(
        'usage',
        `Unknown action ${quoted(action)}.${didYouMean(action, ACTIONS)} Expected ${ACTIONS.join(', ')}.`,
      );
    }
    const hasSettings = (size ?? mean ?? std ?? output) !== undefined;
    if (action === 'install' && feature === 'meaning') {
      if (hasSettings) {
        throw new QdbError('usage', '--size, --mean, --std and --embedding are for a model of the feature neural.');
      }
      const { name } = await installMeaning(source, reporter);
      return printLine(`${name} is ready. Try: qdb search RELATION 'shows:"a harbour"'`);
    }
    if (action === 'install') {
      const { name } = await installNeural(source, { size, mean, std, output }, reporter);
      return printLine(`${name} is ready. Try: qdb search RELATION 'like(#1, neural)'`);
    }
    if (source !== undefined || hasSettings) {
      throw new QdbError('usage', `Only ${installCommand('neural')} takes a model and its settings.`);
    }
    if (action === 'status') return printStatus(feature);
    await removeModels(feature, reporter);
    printLine(`Removed ${feature ? `the model of the feature ${feature}` : 'all'} from ${neuralPath()}.`);
  },
});

/** With no feature named, it shows those that have a model, or else that none has. */
async function printStatus(asked: LearnedName | undefined): Promise<void> {
  const runtime = findRuntime();
  const failure = runtime && (await whyRuntimeFails(runtime));
  printLine(`Runtime  ${runtime ?? 'not installed'}${failure ? `, which does not load (${failure})` : ''}`);
  const features = asked ? [asked] : LEARNED_NAMES;
  const installed = features.filter((feature) => readModel(currentFile(feature)));
  if (installed.length === 0) printLine('Model    not installed');
  for (const feature of installed.length > 0 ? installed : features) {
    const model = readModel(currentFile(feature));
    const damaged = model && (await damagedFile(model));
    if (model) {
      const { name, side, shorterSide, mean, deviation, output, dimensions } = model;
      const cut = shorterSide ? `from the centre at a shorter side of ${shorterSide}` : 'of the whole picture';
      printLine(`Feature  ${feature}`);
      printLine(`Model    ${name}, in ${damaged ? `${damaged}, which is damaged` : modelFile(model)}`);
      printLine(`Input    ${side} x ${side} pixels ${cut}; mean ${mean}; std ${deviation}`);
      printLine(`Output   ${output}, ${dimensions} numbers`);
    }
    if (!runtime || failure || !model || damaged) {
      tell(`Run ${installCommand(feature)} to make the feature ${feature} ready.`);
    }
  }
}
