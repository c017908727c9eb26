import type { Socket } from 'node:net';
import { asError, statusOf, unwrapped } from './errors.js';
import type { NodeResponse } from './node-response.js';
import type { RequestProgress } from './request-progress.js';
import { ResponseGate } from './response-gate.js';

/** Keeps an answer under 400 back until the scope has succeeded. If that fails, `fail` has to answer in its place. */
export function succeedBeforeAnswer(
  progress: RequestProgress,
  response: NodeResponse,
  fail: (error: Error) => void,
): void {
  const { held } = progress;
  const gate = new ResponseGate(response, (status) => {
    if (status >= 400 || !held.needsOutcome) return false;
    progress.aside(succeedAndAnswer);
    return true;
  });

  async function succeedAndAnswer(): Promise<void> {
    try {
      await held.succeed();
      gate.open();
    } catch (error) {
      try {
        gate.discard();
        fail(asError(error));
      } catch {
        // Part of the answer is out.
        response.destroy(asError(error));
      }
    }
  }
}

/** A WebSocket library writes its handshake straight to the socket. This keeps that back until the scope has succeeded. */
export function succeedBeforeHandshake(progress: RequestProgress, socket: Socket, log: (error: unknown) => void): void {
  const write = socket.write.bind(socket) as (...args: unknown[]) => boolean;
  const kept: unknown[][] = [];
  socket.write = (...args: unknown[]) => {
    if (kept.length === 0 && !String(args[0]).startsWith('HTTP/1.1 101')) return (socket.write = write)(...args);
    if (kept.push(args) === 1) progress.aside(succeedAndAnswer);
    return true;
  };

  async function succeedAndAnswer(): Promise<void> {
    try {
      await progress.held.succeed();
      socket.write = write;
      for (const args of kept) write(...args);
    } catch (error) {
      refuseUpgrade(socket, error);
      log(error);
    }
  }
}

/** For an upgrade that the framework can no longer answer. */
export function refuseUpgrade(socket: Socket, error: unknown): void {
  const status = statusOf(unwrapped(error)) ?? 500;
  socket.end(`HTTP/1.1 ${status} \r\nconnection: close\r\ncontent-length: 0\r\n\r\n`, () => socket.destroy());
}
