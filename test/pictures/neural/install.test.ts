import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { modelFile, neuralPath, readModel } from '../../../src/pictures/neural/model.js';
import { packageIn, RUNTIME, runtimeFolder } from '../../../src/pictures/neural/runtime.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { modelWith, newMachine, qdb, STAND_IN, serve } from './machine.js';

/** An npm registry that has the stand-in, with libraries for this platform and another. */
async function serveRegistry() {
  const folder = scratch();
  writeFiles(join(folder, 'package'), { ...STAND_IN, 'bin/v6/win32/lib': '', [`bin/v6/${process.platform}/lib`]: '' });
  const tarball = execFileSync('tar', ['cz', 'package'], { cwd: folder });
  const registry = await serve((request, response) => {
    const versions = { [RUNTIME.version]: { ...RUNTIME, dist: { tarball: `${registry.url}/runtime.tgz` } } };
    response.end(request.url.endsWith('.tgz') ? tarball : JSON.stringify({ name: RUNTIME.name, versions }));
  });
  vi.stubEnv('npm_config_registry', registry.url);
  return registry;
}

test('the runtime comes through npm once, without its install script, and again if it is damaged', async () => {
  await newMachine();
  const { requests } = await serveRegistry();
  const model = modelWith();
  expect(await qdb('model')).toMatchObject({ status: 0, stdout: 'Runtime  not installed\nModel    not installed\n' });
  const first = await qdb('model', 'install', model);
  expect(first).toMatchObject({ status: 0, stdout: expect.stringContaining(`${model} is ready`) });
  expect(first.stderr).toContain(`To download: onnxruntime-node ${RUNTIME.version}`);
  expect(readdirSync(join(packageIn(runtimeFolder()), 'bin/v6'))).toEqual([process.platform]);

  requests.length = 0;
  expect(await qdb('model', 'install', dirname(model))).toMatchObject({ status: 0, stderr: '' });
  expect(requests).toEqual([]);

  writeFileSync(join(packageIn(runtimeFolder()), 'index.cjs'), '}');
  expect((await qdb('model')).stdout).toContain('which does not load');
  expect((await qdb('model', 'install', model)).status).toBe(0);
  expect(await qdb('model', 'status')).toMatchObject({
    stdout: expect.stringContaining('pooler_output, 12 numbers'),
    stderr: '',
  });

  expect((await qdb('model', 'remove')).status).toBe(0);
  expect(readdirSync(neuralPath())).toEqual([]);
});

test('when npm fails or is missing, the message says so and nothing is left', async () => {
  await newMachine();
  expect(await qdb('model', 'install', modelWith())).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/npm failed.*404/s),
  });
  vi.stubEnv('PATH', scratch());
  expect((await qdb('model', 'install', modelWith())).stderr).toContain('npm is not on the PATH');
  expect(readdirSync(neuralPath())).toEqual([]);
});

test('a runtime on NODE_PATH needs no npm', async () => {
  const { requests } = await newMachine();
  const folder = scratch();
  writeFiles(packageIn(folder), STAND_IN);
  vi.stubEnv('NODE_PATH', join(folder, 'node_modules'));
  expect(await qdb('model', 'install', modelWith())).toMatchObject({ status: 0, stderr: '' });
  expect(requests).toEqual([]);
});

test('a broken download or a wrong model is refused, and the working model stays', async () => {
  await newMachine({ runtime: true });
  await qdb('model', 'install', modelWith());
  const state = () => [readdirSync(neuralPath()), readModel(), readFileSync(modelFile(readModel()), 'utf8')];
  const before = state();
  const hub = await serve((_, response) => response.end('not weights'));
  vi.stubEnv('HF_ENDPOINT', `${hub.url}/mirror/`);
  vi.stubEnv('HF_TOKEN', 'made-up');
  const refusals = [
    [[], 1, /To download: facebook\/dinov2-small \(Apache-2.0, 88 MB\).*is not the expected file/s],
    [[scratch({ 'model.safetensors': 'other weights' })], 1, /model.safetensors: the checksum is wrong/],
    [[scratch()], 1, /no model there/],
    [[join(scratch(), 'typo.onnx')], 1, /no such file/],
    [[scratch({ 'a.onnx': '', 'b.onnx': '' })], 2, /several models: a.onnx, b.onnx/],
    [[scratch({ 'a.onnx': 'not a model' })], 1, /a.onnx cannot be used/],
    [[modelWith({ shape: ['n', 'words'] })], 1, /it takes pixels: float32 \[n,words\]/],
    [[modelWith({ blind: true })], 1, /does not tell two pictures apart/],
    [[modelWith({}, { 'preprocessor_config.json': '{' })], 1, /preprocessor_config.json: not the settings/],
    [[modelWith(), '--embedding', 'logit'], 2, /Did you mean "logits"/],
    [[modelWith(), '--std', '0'], 1, /no deviation 0/],
    [[modelWith(), '--mean', '1,2'], 2, /one number or three/],
    [['--size', '64'], 2, /describe an .onnx file/],
  ];
  for (const [args, status, message] of refusals) {
    expect(await qdb('model', 'install', ...args)).toEqual({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(state()).toEqual(before);
  }
  expect(hub.requests.map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ['/mirror/facebook/dinov2-small/resolve/main/model.safetensors', 'Bearer made-up'],
  ]);
});

test('HF_HUB_OFFLINE forbids every download', async () => {
  const { requests } = await newMachine();
  vi.stubEnv('HF_HUB_OFFLINE', '1');
  expect(await qdb('model', 'install')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('qdb model install FOLDER'),
  });
  expect([requests, existsSync(runtimeFolder())]).toEqual([[], false]);
});

test("a model's settings come from the flags, its own shape, or the processor's file, and are part of its id", async () => {
  await newMachine({ runtime: true });
  const config = { size: { shortest_edge: 20 }, crop_size: { height: 16, width: 16 }, image_mean: [0.1, 0.2, 0.3] };
  const files = { 'preprocessor_config.json': JSON.stringify(config) };
  const installed = async (...args) => {
    expect((await qdb('model', 'install', ...args)).status).toBe(0);
    return readModel();
  };
  const anySize = modelWith({ shape: ['n', 3, 'h', 'w'] }, files);
  const plain = await installed(anySize);
  expect(plain).toMatchObject({ side: 16, shorterSide: 20, mean: [0.1, 0.2, 0.3], output: 'pooler_output' });
  const told = await installed(anySize, '--size', '32', '--mean', '.5', '--embedding', 'logits');
  expect(told).toMatchObject({ side: 32, shorterSide: 40, mean: [0.5, 0.5, 0.5], output: 'logits' });
  expect(told.id).not.toBe(plain.id);
  expect(await installed(modelWith({}, files))).toMatchObject({ side: 8, shorterSide: 10 });
  expect(readdirSync(neuralPath()).filter((name) => name.endsWith('.onnx'))).toHaveLength(1);
});
