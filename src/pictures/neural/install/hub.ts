import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { QdbError } from '../../../base/errors.js';
import { sha256Of } from '../checksum.js';
import { DEFAULT_MODEL } from '../model.js';
import type { Download } from './download.js';

/** The default model's weights. The checksum pins them, whichever revision or mirror they come from. */
export const WEIGHTS = {
  file: 'model.safetensors',
  bytes: 88_249_960,
  sha256: 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1',
} as const;

const TIMEOUT_SECONDS = 30;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Where Hugging Face's own tools have put the weights, if they have. */
export async function findInHubCache(): Promise<string | undefined> {
  const { HF_HUB_CACHE, HF_HOME, XDG_CACHE_HOME } = process.env;
  const home = HF_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'huggingface');
  const snapshots = join(
    HF_HUB_CACHE || join(home, 'hub'),
    `models--${DEFAULT_MODEL.name.replace('/', '--')}`,
    'snapshots',
  );
  for (const revision of existsSync(snapshots) ? readdirSync(snapshots) : []) {
    const path = join(snapshots, revision, WEIGHTS.file);
    if ((await sha256Of(path)) === WEIGHTS.sha256) return path;
  }
  return undefined;
}

/** The download that the HF_ variables ask for. */
export function hubDownload(): Download {
  const { HF_ENDPOINT, HF_TOKEN, HF_HUB_OFFLINE = '', HF_HUB_DOWNLOAD_TIMEOUT } = process.env;
  if (/^(1|on|yes|true)$/i.test(HF_HUB_OFFLINE)) {
    const way = `Unset it, or name a folder that has the ${WEIGHTS.file} of ${DEFAULT_MODEL.name}: "qdb model install FOLDER".`;
    throw new QdbError('not-found', `HF_HUB_OFFLINE forbids downloading the model. ${way}`);
  }
  const endpoint = (HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
  if (!/^https?:\/\//i.test(endpoint) || !URL.canParse(endpoint)) {
    throw new QdbError('usage', 'HF_ENDPOINT must be an address that starts with https:// or http://.');
  }
  const seconds = Number(HF_HUB_DOWNLOAD_TIMEOUT) > 0 ? Number(HF_HUB_DOWNLOAD_TIMEOUT) : TIMEOUT_SECONDS;
  return {
    ...WEIGHTS,
    url: new URL(`${endpoint}/${DEFAULT_MODEL.name}/resolve/main/${WEIGHTS.file}`),
    token: HF_TOKEN?.trim(),
    timeoutMs: Math.min(seconds * 1000, LONGEST_TIMER_MS),
  };
}
