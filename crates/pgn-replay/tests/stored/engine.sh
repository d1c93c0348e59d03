#!/bin/sh
# The program whose fingerprint cache-2.sql holds. It can't search.
while read -r line; do case $line in
    uci) echo "id name Script"; echo uciok;;
    *) exit;;
esac; done
