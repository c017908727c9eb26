// Plain sockets: Node's HTTP client costs about as much as the server, and would hide differences between servers.
import net from 'node:net';
import { times } from './graphs.js';
import { isAbandoned } from './load/visits.js';

const CONNECTIONS = 32;

const connect = (port) => net.connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
const requestText = (path, id) => `GET ${path} HTTP/1.1\r\nhost: 127.0.0.1\r\nx-id: ${id}\r\n\r\n`;

/** Sends the requests numbered from `first`, and checks that each answer is to its own request, with its status. */
export async function sendRequests(port, first, count, statusOf) {
  let next = first;
  async function sendOnOneConnection() {
    const connection = new Connection(port);
    try {
      for (let id = next++; id < first + count; id = next++) {
        await (isAbandoned(id) ? sendAndLeave(port, id) : connection.send(id, statusOf(id)));
      }
    } finally {
      connection.close();
    }
  }
  await Promise.all(times(CONNECTIONS, sendOnOneConnection));
}

function sendAndLeave(port, id) {
  return new Promise((resolve, reject) => {
    connect(port).on('error', reject).on('close', resolve).end(requestText('/abandoned', id)).resume();
  });
}

class Connection {
  #socket;
  #received = '';
  #waiting;

  constructor(port) {
    this.#socket = connect(port)
      .on('data', (text) => this.#receive(text))
      .on('error', (error) => this.#waiting?.reject(error))
      .on('close', () => this.#waiting?.reject(new Error('The server closed a connection.')));
  }

  send(id, status) {
    this.#socket.write(requestText('/', id));
    return new Promise((resolve, reject) => (this.#waiting = { id, status, resolve, reject }));
  }

  close() {
    this.#socket.end();
  }

  #receive(text) {
    const response = (this.#received += text);
    const bodyAt = response.indexOf('\r\n\r\n') + 4;
    if (bodyAt < 4 || response.length < bodyAt + Number(/content-length: (\d+)/i.exec(response)?.[1])) return;
    this.#received = '';
    const { id, status, resolve, reject } = this.#waiting;
    if (response.startsWith(`HTTP/1.1 ${status}`) && response.slice(bodyAt) === `{"id":"${id}"}`) resolve();
    else reject(new Error(`Request ${id} was answered with: ${response}`));
  }
}
