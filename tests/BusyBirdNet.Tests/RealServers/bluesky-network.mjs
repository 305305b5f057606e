// Runs Bluesky's own PLC directory, PDS, AppView and Ozone on loopback, over a PostgreSQL of their own in TMPDIR.
// It prints their addresses, then answers each line of its input with one line, and stops when the input ends.
import { execFileSync, spawn } from 'node:child_process';
import dns from 'node:dns';
import { once } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';

const loopback = '127.0.0.1';

// The packages listen on every interface, and would ask the Internet about handles.
function keepToLoopback() {
  const listen = net.Server.prototype.listen;
  net.Server.prototype.listen = function (first, ...rest) {
    const options = typeof first === 'object' ? first : { port: first };
    const callbacks = rest.filter((argument) => typeof argument === 'function');
    return listen.call(this, { ...options, host: loopback }, ...callbacks);
  };

  const notFound = (name) => Object.assign(new Error(`${name} is not looked up.`), { code: 'ENOTFOUND' });
  const lookup = dns.lookup;
  dns.lookup = (name, ...rest) => {
    if (name === 'localhost' || name === loopback) {
      return lookup(loopback, ...rest);
    }

    process.nextTick(rest.at(-1), notFound(name));
  };
  dns.promises.resolveTxt = (name) => Promise.reject(notFound(name));
  syncBuiltinESMExports();
}

async function findFreePort() {
  const server = net.createServer().listen(0);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

// PostgreSQL refuses to run as root.
function databaseUser() {
  const idOf = (option) => Number(execFileSync('id', [option, 'postgres']));
  return process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
}

async function startDatabase(programs) {
  const folder = path.join(os.tmpdir(), 'postgres');
  const user = { ...databaseUser(), cwd: folder };
  fs.chmodSync(os.tmpdir(), 0o711);
  fs.mkdirSync(folder);
  fs.chownSync(folder, user.uid ?? -1, user.gid ?? -1);
  execFileSync(path.join(programs, 'initdb'), ['-D', folder, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '-N'], user);

  const port = await findFreePort();
  const options = ['-D', folder, '-h', loopback, '-p', `${port}`, '-k', '', '-F', '-N', '200'];
  const server = spawn(path.join(programs, 'postgres'), options, { ...user, stdio: ['ignore', 'ignore', 'pipe'] });
  process.on('exit', () => server.kill('SIGQUIT'));
  for await (const line of readline.createInterface(server.stderr)) {
    if (line.includes('ready to accept connections')) {
      server.stderr.on('data', () => {});
      return { server, url: `postgresql://test@${loopback}:${port}/postgres` };
    }
  }

  throw new Error('PostgreSQL did not start.');
}

keepToLoopback();
const database = await startDatabase(process.argv[2]);

// The packages want an address for Redis, but do not use it here.
process.env.REDIS_HOST = `${loopback}:${await findFreePort()}`;
const { TestNetwork } = await import('@atproto/dev-env');
const network = await TestNetwork.create({ dbPostgresUrl: database.url, dbPostgresSchema: 'busybird' });

const commands = {
  settle: () => network.processAll(60_000),
  stopIndexing: () => network.bsky.sub.stop(),
  resumeIndexing: () => network.bsky.sub.restart(),
  label: async (src, uri, val) => {
    const label = { src, uri, cid: '', val, neg: false, cts: new Date().toISOString() };
    await network.bsky.db.db.insertInto('label').values(label).execute();
  },
  serveFeed: async (feed, post) => {
    const skeleton = () => ({ encoding: 'application/json', body: { feed: [{ post }] } });
    const generator = await network.createFeedGen({ [feed]: skeleton });
    return generator.did;
  },
};

const answer = (value) => console.log(`answer ${JSON.stringify(value ?? null)}`);
answer({ directory: network.plc.url, pds: network.pds.url, appView: network.bsky.url });
for await (const line of readline.createInterface(process.stdin)) {
  const [name, ...parameters] = line.split(' ');
  answer(await commands[name](...parameters));
}

// The packages would report the loss of their database as a crash.
process.on('uncaughtException', () => {});
database.server.kill('SIGQUIT');
await once(database.server, 'exit');
process.exit(0);
