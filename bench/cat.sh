# A cat that reads again after EINTR.
while read -r line; do echo "$line"; done
