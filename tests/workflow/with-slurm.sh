#!/usr/bin/env bash
# Run a command beside a one-node Slurm that exists only while the command does.
#
# The daemons run in mount and process namespaces of their own. Their configuration is mounted
# over /etc/slurm there and nowhere else, they have their own munge key and free ports on
# loopback, and the kernel ends them all when this script exits. So a Slurm that the machine
# already has is neither read, changed nor contacted.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
  for program in slurmctld slurmd sbatch munged unshare; do
    command -v "$program" >/dev/null || {
      echo "$program is missing. On Debian: apt-get install slurmctld slurmd slurm-client munge" >&2
      exit 1
    }
  done
  [ "$(id -u)" = 0 ] || { echo "Starting a private Slurm needs root." >&2; exit 1; }
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  unshare --mount --pid --fork --kill-child --mount-proc bash "$0" --inside "$folder" "$@"
  exit
fi

folder=$2
shift 2
unset "${!SLURM@}" "${!SBATCH@}"
chmod 755 "$folder"
mkdir "$folder"/{etc,state,spool}
free_port() { python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'; }

cat >"$folder/etc/slurm.conf" <<CONF
ClusterName=oddnodes
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=32000
PartitionName=test Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

# Jobs do not inherit SLURM_CONF, so the file must be in Slurm's default place.
mount --bind "$folder/etc" /etc/slurm
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --log-file="$folder/munge.log" --seed-file="$folder/munge.seed"
slurmctld
slurmd -N localhost

for _ in $(seq 30); do
  if [ "$(sinfo --noheader --format=%t)" = idle ]; then
    ODDNODES_TEST_SLURM=1 "$@"
    exit
  fi
  sleep 1
done
tail "$folder"/*.log >&2
echo "The private Slurm did not come up." >&2
exit 1
