import { Refusal } from './codes';

export const MAX_STORED_BYTES = 256 * 1024 * 1024;
export const MAX_STORED_FILES = 10_000;

const DIRECTORIES = ['jobs', 'labels', 'installations', 'images', 'fonts', 'device'];

export interface StoredFile {
  readonly data: Buffer;
  readonly modified: Date;
}

/** The device's share, in memory. A path is `directory/name`, and the root is empty. */
export class FileStore {
  private readonly files = new Map<string, StoredFile>();
  private used = 0;

  get free(): number {
    return MAX_STORED_BYTES - this.used;
  }

  isDirectory(path: string): boolean {
    return path === '' || DIRECTORIES.includes(path);
  }

  /** The names in a directory. */
  list(directory: string): string[] {
    if (!this.isDirectory(directory)) throw new Refusal('INVALID_PATH');
    if (directory === '') return [...DIRECTORIES];
    return [...this.files.keys()]
      .filter((path) => path.startsWith(`${directory}/`))
      .map((path) => path.slice(directory.length + 1));
  }

  read(path: string): StoredFile | undefined {
    return this.files.get(path);
  }

  write(path: string, data: Buffer): void {
    const [directory = '', name, ...deeper] = path.split('/');
    if (!DIRECTORIES.includes(directory) || !name || deeper.length > 0) throw new Refusal('INVALID_PATH');
    const old = this.files.get(path);
    const growth = data.length - (old?.data.length ?? 0);
    if (growth > this.free || (!old && this.files.size >= MAX_STORED_FILES)) {
      throw new Refusal('COULDNOTWRITEFILE');
    }
    this.used += growth;
    this.files.set(path, { data, modified: new Date() });
  }

  /** Returns what the file held. */
  delete(path: string): Buffer {
    const file = this.files.get(path);
    if (!file) throw new Refusal('FILE_NOT_FOUND');
    this.used -= file.data.length;
    this.files.delete(path);
    return file.data;
  }
}
