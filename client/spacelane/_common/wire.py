"""Defines the names that the server and the client agree on, beyond those in the proto files."""

REQUEST_ID_KEY = "x-request-id"
# gRPC clients take 8 KB of trailers by default, so without this a long list of faults is cut.
ALL_FAULTS_KEY = "x-spacelane-all-faults"
# How the fault of a field from a later release begins.
UNKNOWN_FIELD = "This server knows no field number"
MAX_REQUEST_BYTES = 16 * 2**20

# The reasons in a google.rpc.ErrorInfo.
ERROR_DOMAIN = "spacelane"
OVERLOADED = "OVERLOADED"
SHUTTING_DOWN = "SHUTTING_DOWN"
WORKER_CRASHED = "WORKER_CRASHED"
WORKER_HUNG = "WORKER_HUNG"
WORKER_MEMORY = "WORKER_MEMORY"
CHECK_TOO_LONG = "CHECK_TOO_LONG"
NO_WORKER = "NO_WORKER"
NOT_READ = "NOT_READ"
WORKER_FAULTS = (WORKER_CRASHED, WORKER_HUNG, WORKER_MEMORY, CHECK_TOO_LONG)
