#!/usr/bin/env bash
# Sourced by bootstrap and CI. Without apt or root it names the packages and lets configure judge what is there.
install_packages() {
    local missing=() as_root=() package
    for package in "$@"; do
        if ! dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed'; then
            missing+=("$package")
        fi
    done
    if [ ${#missing[@]} -eq 0 ]; then return; fi

    if ! command -v apt-get >/dev/null; then
        echo "There is no apt here. Install or load the equivalents of these Debian packages: ${missing[*]}" >&2
        return
    fi
    if [ "$(id -u)" -ne 0 ]; then
        if command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; then
            as_root=(sudo)
        else
            echo "Installing needs root. Ask for: apt-get install ${missing[*]}" >&2
            return
        fi
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}
