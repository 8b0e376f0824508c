import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { messageOf } from '../../explore/point/failure.ts';
import { prepareTools } from '../../workers/runner/tool.ts';
import { provisioning } from '../../workers/toolchain/index.ts';
import { claimHome, type Ownership } from './home.ts';
import type { HostMessage } from './lease.ts';
import { listen } from './ports.ts';
import type { Stack, StackAddresses } from './stack.ts';

/** Owns a home, and lends its stack to the commands that connect. */
export class Host {
  /** Resolves when a stack that is not permanent has lost its last user. */
  readonly unused: Promise<void>;
  private readonly users = new Set<Socket>();
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => this.admit(socket));
  private readonly leasePort = listen(this.server);
  private ownership?: Ownership;
  private isStopping = false;
  private reportUnused!: () => void;

  constructor(
    private readonly stack: Stack,
    private readonly permanent: boolean,
  ) {
    this.unused = new Promise((resolve) => (this.reportUnused = resolve));
    provisioning.on('progress', (progress) =>
      this.users.forEach((user) => send(user, { progress })),
    );
  }

  /** False if another process owns the home. */
  async claim(): Promise<boolean> {
    this.ownership = await claimHome(await this.leasePort, this.permanent);
    return this.ownership !== undefined;
  }

  async provide(need: string): Promise<StackAddresses> {
    const [addresses] = await Promise.all([
      this.stack.withApi(),
      need !== 'api' && this.stack.withWorker(),
      need === 'eda' && prepareTools(),
    ]);
    return addresses;
  }

  /** Lets `ridgeline worker` and its like find the database and Temporal. */
  async publish({ backends }: StackAddresses): Promise<void> {
    await this.ownership?.publish(backends);
  }

  stopIfUnused(): void {
    if (this.permanent || this.users.size > 0) return;
    this.isStopping = true;
    this.reportUnused();
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.stack.stop();
    await this.ownership?.release();
  }

  private admit(socket: Socket): void {
    socket.on('error', () => socket.destroy());
    if (this.isStopping) {
      socket.destroy();
      return;
    }
    this.users.add(socket);
    const leave = () => {
      if (!this.users.delete(socket)) return;
      this.stopIfUnused();
      if (this.isStopping) send(socket, { stopping: true });
      socket.end();
    };
    socket.on('end', leave).on('close', leave);
    const lines = createInterface(socket).on('error', () => undefined);
    lines.once('line', (need) => {
      this.provide(need).then(
        ({ url }) => send(socket, { url }),
        (error: unknown) => {
          if (!this.isStopping) send(socket, { error: messageOf(error) });
        },
      );
    });
  }
}

function send(socket: Socket, message: HostMessage): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}
