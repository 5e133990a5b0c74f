import { posix } from 'node:path';
import { Readable, Writable } from 'node:stream';
import type { FileStore } from '../files';

interface Entry {
  readonly name: string;
  readonly size: number;
  readonly mode: number;
  readonly mtime: Date;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

/** The simulator's files, as the FTP server library asks for them. */
export class Share {
  private cwd = '/';

  constructor(private readonly files: FileStore) {}

  currentDirectory(): string {
    return this.cwd;
  }

  chdir(name: string): string {
    if (!this.files.isDirectory(this.pathOf(name))) throw new Error('No such directory');
    return (this.cwd = `/${this.pathOf(name)}`);
  }

  get(name: string): Entry {
    const path = this.pathOf(name);
    const isDirectory = this.files.isDirectory(path);
    const file = this.files.read(path);
    if (!file && !isDirectory) throw new Error('No such file');
    return {
      name: posix.basename(path),
      size: file?.data.length ?? 0,
      mode: isDirectory ? 0o755 : 0o644,
      mtime: file?.modified ?? new Date(),
      isDirectory: () => isDirectory,
      isSymbolicLink: () => false,
    };
  }

  list(directory: string): Entry[] {
    return this.files.list(this.pathOf(directory)).map((name) => this.get(posix.join(directory, name)));
  }

  read(name: string): { stream: Readable } {
    const file = this.files.read(this.pathOf(name));
    if (!file) throw new Error('No such file');
    return { stream: Readable.from([file.data], { objectMode: false }) };
  }

  /** As on a real disk, the old content is gone as soon as the upload begins. */
  write(name: string): { stream: Writable } {
    const path = this.pathOf(name);
    const { files } = this;
    const chunks: Buffer[] = [];
    let size = 0;
    files.write(path, Buffer.alloc(0));
    const stream = new Writable({
      write(chunk: Buffer, _, done) {
        chunks.push(chunk);
        done((size += chunk.length) > files.free ? new Error('Disk full') : undefined);
      },
      final(done) {
        files.write(path, Buffer.concat(chunks));
        done();
      },
    });
    return { stream };
  }

  delete(name: string): void {
    this.files.delete(this.pathOf(name));
  }

  rename(from: string, to: string): void {
    if (posix.dirname(this.pathOf(from)) !== posix.dirname(this.pathOf(to))) throw new Error('Not permitted');
    this.files.write(this.pathOf(to), this.files.delete(this.pathOf(from)));
  }

  private pathOf(name: string): string {
    return posix.resolve(this.cwd, name.replace(/^-\w+ ?/, '')).slice(1);
  }
}
