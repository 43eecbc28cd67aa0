const circle = (x: number, y: number, r: number) =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0-${2 * r} 0`;

const PATHS = {
  ascending: 'M7 19V5M3.5 8.5L7 5l3.5 3.5M14 7h2M14 12h4M14 17h6',
  bookmark: 'M7 4h10v16l-5-4-5 4z',
  brush: 'M20 4l-9 9M11 13c1.5 3.5-2 7-7 6.5 1.5-1.5 1-3 2-5s3.5-2.5 5-1.5z',
  clock: `${circle(12, 12, 8.5)}M12 7.5V12l3 2`,
  close: 'M6 6l12 12M18 6L6 18',
  columns: 'M4 5h16v14H4zM9.3 5v14M14.7 5v14',
  contrast: `${circle(12, 12, 8)}M12 4v16M12 8l5-2M12 12.5l7.3-3M12 17l7.8-3.2`,
  copies: 'M9 9h11v11H9zM5 15H4V4h11v1',
  crop: 'M7 3v14h14M3 7h14v14',
  descending: 'M7 5v14M3.5 15.5L7 19l3.5-3.5M14 7h6M14 12h4M14 17h2',
  down: 'M7 10l5 5 5-5',
  download: 'M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14',
  drop: 'M12 3.5c3.5 4 6 7.2 6 10.5a6 6 0 0 1-12 0c0-3.3 2.5-6.5 6-10.5z',
  expand: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  filter: 'M4 7h16M7 12h10M10 17h4',
  form: 'M4 7h3M11 7h9M4 12h3M11 12h9M4 17h3M11 17h9',
  grid: 'M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z',
  help: `${circle(12, 12, 8.5)}M9.5 9.7a2.5 2.5 0 1 1 3.7 2.2c-.8.4-1.2.9-1.2 1.6M12 16.4v.1`,
  left: 'M14.5 6l-6 6 6 6',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  minus: 'M5 12h14',
  move: 'M12 3v18M3 12h18M9.5 5.5L12 3l2.5 2.5M9.5 18.5L12 21l2.5-2.5M5.5 9.5L3 12l2.5 2.5M18.5 9.5L21 12l-2.5 2.5',
  pen: 'M4 20l1-4L16.5 4.5l3 3L8 19zM14.5 6.5l3 3',
  picture: `M4 5h16v14H4zM4 16l5-5 4 4 2.5-2.5L20 17${circle(15.5, 9, 0.6)}`,
  plus: 'M12 5v14M5 12h14',
  right: 'M9.5 6l6 6-6 6',
  search: `${circle(10.5, 10.5, 6.5)}M15.5 15.5L20 20`,
  similar: `M4 8V4h4M16 4h4v4M8 20H4v-4${circle(12, 12, 4)}M15 15l5 5`,
  table: 'M4 5h16v14H4zM4 9.7h16M4 14.3h16',
  trash: 'M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13',
  undo: 'M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-3',
  up: 'M7 14l5-5 5 5',
  upload: 'M12 16V5M7.5 9L12 4.5 16.5 9M5 20h14',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="glyph" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({ icon, label, onClick }: { icon: IconName; label: string; onClick: () => void }) {
  return (
    <button type="button" class="quiet icon" aria-label={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
