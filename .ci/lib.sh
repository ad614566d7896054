# What the scripts in this folder share. They source it from the root of the checkout.
# shellcheck shell=bash

# become_root starts the script again as root, for packages and namespaces.
become_root() {
	((EUID == 0)) || exec sudo --preserve-env env PATH="$PATH" "$PWD/.ci/${0##*/}" "$@"
}

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

fail() {
	echo "$1" >&2
	exit 1
}

# await WHAT COMMAND... repeats a command until it succeeds, for at most a minute.
await() {
	local deadline=$((SECONDS + 60))
	until "${@:2}"; do
		((SECONDS < deadline)) || fail "Waited in vain for $1."
		sleep 0.1
	done
}

# install_packages PACKAGE... installs the Debian packages that are missing.
# The subshell's end removes the policy file.
install_packages() (
	missing=()
	for package; do
		[[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
			missing+=("$package")
	done
	((${#missing[@]} > 0)) || return 0

	# Installing must start no service: the tests start their own pcscd, in private.
	policy=/usr/sbin/policy-rc.d
	if [[ ! -e $policy ]]; then
		trap 'rm -f "$policy"' EXIT
		printf '#!/bin/sh\nexit 101\n' >"$policy"
		chmod +x "$policy"
	fi
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"
)

# hide_readers hides the machine's daemon and USB readers. It and the functions below
# are for a script that runs in mount and network namespaces of its own.
hide_readers() {
	ip link set lo up
	mount -t tmpfs tmpfs /run
	[[ ! -d /dev/bus/usb ]] || mount -t tmpfs tmpfs /dev/bus/usb
	mkdir /run/pcscd
}

# start_pcscd starts a daemon with vpcd's readers alone, which logs each command to a card.
start_pcscd() {
	local options=(--foreground --apdu --config /etc/reader.conf.d/vpcd)
	[[ $(pcscd --help) != *--disable-polkit* ]] || options+=(--disable-polkit)
	pcscd "${options[@]}" >/run/pcscd.log 2>&1 &
	await pcscd test -S /run/pcscd/pcscd.comm
}

commands_sent() { grep --count 'APDU:' /run/pcscd.log || true; }

card_is_in() { [[ $(opensc-tool --list-readers) == *Yes* ]]; }
