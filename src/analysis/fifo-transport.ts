import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

// Each message is a MessagePack array of its kind, the name of the method, and a payload.
const ARRAY_OF_THREE = 0x93;
const [BIN_8, BIN_32, UINT_8] = [0xc4, 0xc6, 0xcc];
const [REQUEST, RESPONSE] = [1, 4];

/** Talks to the compiler through two named pipes, for hosts in which TypeScript's own client cannot. */
export class FifoTransport {
  readonly lastBytesSent = 0;
  readonly lastBytesReceived = 0;
  readonly #requests: number;
  readonly #responses: number;

  constructor(executable: string, cwd: string) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-compiler-'));
    try {
      const [input, output] = [path.join(folder, 'in'), path.join(folder, 'out')];
      execFileSync('mkfifo', [input, output]);
      const script = 'exec "$0" --api --cwd "$1" <"$2" >"$3"';
      spawn('/bin/sh', ['-c', script, executable, cwd, input, output], { stdio: 'ignore' }).unref();
      // Each open waits for the other end, so the order is the shell's.
      this.#requests = fs.openSync(input, 'w');
      this.#responses = fs.openSync(output, 'r');
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  }

  requestSync(method: string, payload: string): string {
    return this.requestBinarySync(method, Buffer.from(payload)).toString();
  }

  requestBinarySync(method: string, payload: Uint8Array): Buffer {
    const message = Buffer.concat([
      Buffer.of(ARRAY_OF_THREE, REQUEST),
      ...binary(Buffer.from(method)),
      ...binary(payload),
    ]);
    for (let sent = 0; sent < message.length;) sent += fs.writeSync(this.#requests, message, sent);

    const [, first] = this.#read(2);
    const kind = first === UINT_8 ? this.#read(1)[0] : first;
    this.#readBinary();
    const answer = this.#readBinary();
    if (kind !== RESPONSE) throw new Error(answer.toString());
    return answer;
  }

  /** The compiler ends when its input does. */
  close(): void {
    fs.closeSync(this.#requests);
    fs.closeSync(this.#responses);
  }

  #readBinary(): Buffer {
    const width = 2 ** (this.#read(1)[0]! - BIN_8);
    return this.#read(this.#read(width).readUIntBE(0, width));
  }

  #read(length: number): Buffer {
    const bytes = Buffer.alloc(length);
    for (let filled = 0; filled < length;) {
      const count = fs.readSync(this.#responses, bytes, filled, length - filled, null);
      if (count === 0) throw new Error('Its process has ended.');
      filled += count;
    }
    return bytes;
  }
}

function binary(bytes: Uint8Array): Uint8Array[] {
  const header = Buffer.alloc(5, BIN_32);
  header.writeUInt32BE(bytes.length, 1);
  return [header, bytes];
}
