# A private copy of the installed CUPS, with one queue. It runs under `unshare -nmupf --mount-proc`, in a scratch folder.
[ $$ = 1 ] && [ -z "$(ip -o address)" ] || { echo "This must run in namespaces of its own." >&2; exit 2; }

for folder in /etc/cups /etc/pam.d /usr/lib/cups; do
  mkdir -p "copy${folder%/*}" && cp -a "$folder" "copy$folder" && mount --bind "copy$folder" "$folder"
done
for file in passwd group hosts shadow; do cp -a "/etc/$file" copy/ && mount --bind "copy/$file" "/etc/$file"; done
for folder in /run /var/spool /var/log /var/cache/cups; do mount -t tmpfs -o mode=755 none "$folder"; done
mkdir -p /run/cups /var/spool/cups /var/log/cups /etc/cups/ssl
rm -f /etc/cups/{printers,classes,client,subscriptions}.conf* /etc/cups/ssl/*
hostname print
printf '127.0.0.1 localhost\n127.0.1.1 print\n192.0.2.1 nas.example.com\n' >/etc/hosts
echo 'ann:x:4242:100::/:/bin/sh' >>/etc/passwd
printf 'root:*:19000::::::\nann:%s:19000::::::\n' "$(openssl passwd -6 secret)" >/etc/shadow
groups=$(sed 's/^\(lpadmin:x:[0-9]*:\).*/\1ann/' /etc/group) && echo "$groups" >/etc/group
ip link set lo up
ip link add eth0 type veth peer name eth1
ip address add 192.0.2.1/24 dev eth0
ip link set eth0 up
ip link set eth1 up

CONF=/etc/cups/cupsd.conf FILES=/etc/cups/cups-files.conf QUEUES=/etc/cups/printers.conf
sed 's/^Listen localhost:631/Port 631/; s/^Browsing .*/Browsing No/; s/^IdleExitTimeout .*/IdleExitTimeout 0/
  s/^ *Order allow,deny/&\n  Allow 192.0.2.0\/24/' /usr/share/cups/cupsd.conf.default >$CONF
printf '<Printer desk>\nDeviceURI socket://127.0.0.1:9100/?waiteof=false&snmp=false\nState Idle\nAccepting Yes\nShared Yes\n</Printer>\n' >$QUEUES

serve() { python3 -c 'import socket, sys
server = socket.create_server(("0.0.0.0", int(sys.argv[1])))
while True:
    with server.accept()[0] as client:
        data = client.recv(999)
        if sys.argv[2:]: open(sys.argv[2], "wb").write(data)' "$@" &
  within 100 bash -c "ss -Hltn | grep -q :$1"
}
within() { for _ in $(seq "$1"); do "${@:2}" && return; sleep 0.05; done; false; }
queue_has() { sed -i "s|^</Printer>|$1\n&|" $QUEUES; }
certificate() { openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj "/CN=$1" -keyout "/etc/cups/ssl/$1.key" -out "/etc/cups/ssl/$1.crt" 2>/dev/null; }
has_settled() { [ -e /run/cups/certs/0 ] || ! kill -0 $SCHEDULER 2>/dev/null; }
start() {
  setsid cupsd -f 2>>stderr &
  SCHEDULER=$!
  within 60 has_settled
}

# What people do. Each succeeds on the healthy installation.
printed() { rm -f paper; echo text | timeout 10 lp "$@" -d desk -o raw && within 40 test -s paper; }
print() { printed; }
print_from_network() { printed -h 192.0.2.1; }
print_by_name() { printed -h nas.example.com; }
administer() { setpriv --reuid 4242 --regid 100 --init-groups timeout 10 lpadmin -p desk -L here </dev/null; }
sign_in() { curl --noproxy '*' -fsk -m 10 -u ann:secret https://192.0.2.1:631/admin/conf/cupsd.conf -o /dev/null; }
served_subject() { timeout 10 openssl s_client -connect 192.0.2.1:631 </dev/null 2>/dev/null | grep ^subject=; }
