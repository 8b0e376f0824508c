/** An environment variable that users may set. Texts are Markdown, for the reference. */
export interface Variable {
  /** What holds when it is unset, if anything does. */
  default?: string;
  description: string;
}

/** Every variable that Ridgeline reads, by subject. A test holds this equal to the code. */
export const variables: Record<string, Record<string, Variable>> = {
  'The command line': {
    RIDGELINE_HOME: {
      default: '`~/.ridgeline`',
      description: 'Where the embedded stack keeps its state',
    },
    RIDGELINE_URL: { description: 'A cluster to use in place of the embedded stack' },
    RIDGELINE_TOKEN: { description: 'The access token that commands send to the API' },
    RIDGELINE_DESIGNS: { description: 'Paths as for `--designs`, with colons between them' },
    RIDGELINE_SLOTS: {
      default: 'one a core',
      description: 'Steps of each cost that a worker runs at once',
    },
    RIDGELINE_MAX_TIMEOUT_S: {
      default: '7 days',
      description: "The cap on a step's time limit, for the API and workers",
    },
    RIDGELINE_MAX_MEMORY_MB: {
      default: '4 TB',
      description: "The cap on a step's memory limit, for the API and workers",
    },
    RIDGELINE_LOG_LEVEL: {
      default: '`info`',
      description:
        'Or `warn`, `error`, `silent`, or `debug`, which also prints the stack trace of an error',
    },
  },
  Tools: {
    RIDGELINE_CACHE: {
      default: '`~/.cache/ridgeline`; on macOS, `~/Library/Caches/ridgeline`',
      description: 'Where tools, programs and compiled designs are kept',
    },
    XDG_CACHE_HOME: {
      description: 'Without `RIDGELINE_CACHE`, the cache is the folder `ridgeline` in this one',
    },
    RIDGELINE_PDKS: { description: 'Folders that hold your PDKs, with colons between them' },
    RIDGELINE_ENGINE: {
      default: '`auto`',
      description: 'The simulation engine: `auto`, `native` or `wasm`',
    },
    RIDGELINE_CC: {
      default: '`cc`, `gcc` or `clang`',
      description: 'The C compiler for the native engine, as one command without arguments',
    },
    RIDGELINE_PYTHON: {
      default: 'the first suitable on the path',
      description: 'The Python that fetches and runs the tools',
    },
    RIDGELINE_YOSYS: { description: 'Your own `yosys`, run as `yosys -s SCRIPT`' },
    RIDGELINE_OPENROAD: {
      description:
        'Your own `openroad`, run as `openroad -python DRIVER`. No full build has been tried',
    },
    RIDGELINE_TEMPORAL: { description: 'Your own `temporal` command line' },
    RIDGELINE_RUNNER: {
      default: '`auto`',
      description:
        'Where tools run: `auto`, `native`, or `container` to fail where `auto` would run natively',
    },
    RIDGELINE_CONTAINER_ENGINE: {
      default: '`podman` if installed, else `docker`',
      description: 'The command that runs containers',
    },
    RIDGELINE_EDA_IMAGE: {
      default: '`localhost/ridgeline-eda`, tagged with the pinned tools',
      description: 'The image in which tools run',
    },
  },
  'A cluster': {
    DATABASE_URL: {
      description: '`postgres://user:password@host/database`; add `?sslmode=verify-full` for TLS',
    },
    TEMPORAL_ADDRESS: { description: "Temporal's `host:port`. It goes with `DATABASE_URL`" },
    TEMPORAL_NAMESPACE: { default: '`default`', description: "Temporal's namespace" },
    TEMPORAL_API_KEY: { description: 'The key that Temporal asks for, if it asks for one' },
    TEMPORAL_TLS: {
      default: 'on if a key or any TLS setting is given',
      description: '`true` or `false`',
    },
    TEMPORAL_TLS_CLIENT_CERT_PATH: { description: 'The certificate for mutual TLS' },
    TEMPORAL_TLS_CLIENT_KEY_PATH: { description: "That certificate's key" },
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: {
      default: "the system's roots",
      description: "The authority that signed the server's certificate",
    },
    TEMPORAL_TLS_SERVER_NAME: {
      default: 'the host',
      description: "The name in the server's certificate",
    },
    RIDGELINE_OPERATOR_TOKEN: {
      description:
        'The token that may do everything. With it set, every request needs a token. Needed for `serve --host` with any address but loopback',
    },
    RIDGELINE_WEBHOOK_URL: {
      description: "Where `serve` and `up` post each regression's verdict",
    },
    RIDGELINE_WEBHOOK_SECRET: {
      description: 'The key of the HMAC in the header `X-Ridgeline-Signature` of those posts',
    },
  },
};
