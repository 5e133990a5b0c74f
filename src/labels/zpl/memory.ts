const DRIVES = ['R', 'E', 'B', 'A'];
/** Far more than a printer's memory holds. */
const MAX_OBJECTS = 1000;

function split(path: string): [drive: string | undefined, name: string] {
  const [, drive, name = ''] = /^(?:(\w):)?([^.]*)/.exec(path.trim().toUpperCase()) ?? [];
  return [drive, name];
}

/** A printer's stored objects of one kind, by paths such as `E:LOGO.GRF`. */
export class Memory<Stored> {
  private readonly objects = new Map<string, Stored>();

  store(path: string, object: Stored): void {
    const [drive = 'R', name] = split(path);
    const [oldest = ''] = this.objects.keys();
    if (this.objects.size >= MAX_OBJECTS) this.objects.delete(oldest);
    this.objects.set(`${drive}:${name}`, object);
  }

  /** Without a drive, all are searched. */
  recall(path: string): Stored | undefined {
    const [drive, name] = split(path);
    return (drive ? [drive] : DRIVES).map((one) => this.objects.get(`${one}:${name}`)).find(Boolean);
  }
}
