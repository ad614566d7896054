# What the scripts in this folder share. They source it from the root of the checkout.
# shellcheck shell=bash

# become_root starts the script again as root, for packages and namespaces.
become_root() {
	((EUID == 0)) || exec sudo --preserve-env env PATH="$PATH" "$PWD/.ci/${0##*/}" "$@"
}

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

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
