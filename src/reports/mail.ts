import addressparser from 'nodemailer/lib/addressparser';
import MailComposer from 'nodemailer/lib/mail-composer';
import { QdbError } from '../base/errors.js';
import { addTo } from '../base/group-by.js';
import { quoted } from '../base/text.js';
import { restored } from './mail-marks.js';

const ADDRESS = /^[^\s@<>(),;:"\\]+@[^\s@<>(),;:"\\]+$/;

const oneLine = (text: string) =>
  restored(text)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

/** The headers by their names in lower case. One that is given twice has both values. */
function headersOf(head: string, template: string): Map<string, string[]> {
  const headers = new Map<string, string[]>();
  for (const line of head.split(/\n(?![ \t])/)) {
    const [, name, value = ''] = /^([A-Za-z][\w-]*):(.*)$/s.exec(line) ?? [];
    if (name === undefined) {
      const rule = 'Mail begins with lines such as "Subject: …", then an empty line, then the text.';
      throw new QdbError('data', `${template}: ${quoted(restored(line))} is no header. ${rule}`);
    }
    if (/^(content-|mime-)/i.test(name)) {
      throw new QdbError('data', `${template}: leave out ${name}. Mail is plain text, and is encoded as it needs.`);
    }
    if (value.trim() !== '') addTo(headers, name.toLowerCase(), value);
  }
  return headers;
}

/** One value is at most one mailbox, as `ann@example.org` or as `Ann <ann@example.org>`. */
function mailboxesOf(values: readonly string[], warn: (message: string) => void) {
  return addressparser(values.join(','), { flatten: true }).flatMap(({ name, address }) => {
    const text = oneLine(address || name);
    const [, inner = '', bracketed] = /^"?([^<>]*?)"? ?<([^<>]*)>$/.exec(text.slice(0, 1000)) ?? [];
    const mailbox = { name: (address && oneLine(name)) || inner, address: bracketed ?? text };
    if (ADDRESS.test(mailbox.address)) return [mailbox];
    if (text !== '') warn(`${quoted(text)} is not one mail address, and is left out.`);
    return [];
  });
}

function attachmentOf(value: string, at: number, template: string) {
  const [, type, data] = /^data:image\/(jpeg|webp);base64,([\w+/=]+)$/.exec(oneLine(value)) ?? [];
  if (data) return { filename: `picture-${at + 1}.${type}`, content: Buffer.from(data, 'base64') };
  throw new QdbError('data', `${template}: Attach takes a thumbnail, as in {{ record._picture | thumbnail }}.`);
}

/** A filled-in template as a message that a mail program opens as a draft. */
export async function composeMail(filled: string, template: string, warn: (message: string) => void): Promise<string> {
  const text = filled.trimStart();
  const end = text.search(/\n\n|\n?$/);
  const headers = headersOf(text.slice(0, end), template);
  const take = (name: string) => {
    const values = headers.get(name) ?? [];
    headers.delete(name);
    return values;
  };
  const [from, sender, to, cc, bcc, replyTo] = ['from', 'sender', 'to', 'cc', 'bcc', 'reply-to'].map((name) =>
    mailboxesOf(take(name), warn),
  );
  if (to!.length + cc!.length + bcc!.length === 0) warn('its mail has no address to go to.');
  const subject = oneLine(take('subject').join(' '));
  const attachments = take('attach').map((value, at) => attachmentOf(value, at, template));
  const others = Object.fromEntries([...headers].map(([name, values]) => [name, values.map(oneLine)]));
  const message = new MailComposer({
    ...{ from, sender, to, cc, bcc, replyTo, subject, attachments },
    headers: { 'x-unsent': '1', ...others },
    text: `${restored(text.slice(end)).trim()}\n`,
    newline: 'windows',
    disableFileAccess: true,
    disableUrlAccess: true,
  }).compile();
  message.keepBcc = true;
  return (await message.build()).toString();
}
