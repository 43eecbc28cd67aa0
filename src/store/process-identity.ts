import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { systemCode } from '../base/errors.js';
import { hexFingerprint } from '../base/hashing.js';

/** Enough to tell later, from another process, whether this one still runs. No part holds a dot. */
export interface ProcessIdentity {
  readonly host: string;
  readonly boot: string;
  /** Process numbers mean something only within one namespace: a container has its own. */
  readonly namespace: string;
  readonly pid: string;
  /** Tells it from a later process that has got the same number. */
  readonly started: string;
}

/** Linux has these facts; elsewhere the process number has to do. */
function onLinux(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

function statusOf(pid: string): { state?: string; started: string } {
  const stat = onLinux(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], started: fields[19] ?? '' };
}

let own: ProcessIdentity | undefined;

export function ownIdentity(): ProcessIdentity {
  const short = (text: string) => hexFingerprint(text).slice(0, 8);
  own ??= {
    // Two machines that share a drive can have one name, and must not take each other for an earlier boot.
    host: short(hostname() + onLinux(() => readFileSync('/etc/machine-id', 'latin1'))),
    boot: short(onLinux(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'))),
    namespace: short(onLinux(() => readlinkSync('/proc/self/ns/pid'))),
    pid: String(process.pid),
    started: statusOf('self').started,
  };
  return own;
}

/** `unknown` for a process on another machine or in another container, which must be taken to be alive. */
export function livenessOf(other: ProcessIdentity): 'alive' | 'dead' | 'unknown' {
  const { host, boot, namespace } = ownIdentity();
  if (other.host !== host) return 'unknown';
  if (other.boot !== boot || !/^[1-9]\d{0,8}$/.test(other.pid)) return 'dead';
  if (other.namespace !== namespace) return 'unknown';
  try {
    process.kill(Number(other.pid), 0);
  } catch (error) {
    if (systemCode(error) === 'ESRCH') return 'dead';
  }
  const { state, started } = statusOf(other.pid);
  return state === 'Z' || (started !== '' && started !== other.started) ? 'dead' : 'alive';
}
