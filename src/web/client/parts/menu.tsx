import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly label: string;
  readonly icon: IconName;
  /** Made only while it is open. */
  readonly children: ComponentChildren;
}

/** A button with a panel under it, which closes on Escape, on following a link, and on leaving it. */
export function Menu({ label, icon, children }: Props) {
  const [open, setOpen] = useState(false);
  const whole = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!open) return;
    const listening = new AbortController();
    const { signal } = listening;
    const isOutside = (event: Event) => !event.composedPath().includes(whole.current!);
    const close = () => {
      setOpen(false);
      whole.current?.querySelector('button')?.focus({ preventScroll: true });
    };
    const onClick = (event: Event) =>
      isOutside(event) ? setOpen(false) : (event.target as Element).closest('a') && close();
    const onKey = ({ key }: KeyboardEvent) => key === 'Escape' && close();
    addEventListener('click', onClick, { signal });
    addEventListener('keydown', onKey, { signal });
    addEventListener('keyup', (event) => event.key === 'Tab' && isOutside(event) && setOpen(false), { signal });
    return () => listening.abort();
  }, [open]);
  return (
    <div class="menu" ref={whole}>
      <button type="button" class="quiet" aria-expanded={open} onClick={() => setOpen(!open)}>
        <Icon name={icon} />
        <span class="wide-only">{label}</span>
      </button>
      {open && <div class="popup">{children}</div>}
    </div>
  );
}
