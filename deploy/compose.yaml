# docker compose -f deploy/compose.yaml up --detach --build
services:
  popdyn:
    build: ..
    restart: unless-stopped
    init: true
    ports:
      - "127.0.0.1:8001:8000" # for nginx on this machine; "8000:8000" opens it to the network
    environment:
      POPDYN_PUBLIC_URL: ${POPDYN_PUBLIC_URL:-}
      POPDYN_INSTRUCTOR_KEY: ${POPDYN_INSTRUCTOR_KEY:-}
      POPDYN_TOPICS: ${POPDYN_TOPICS:-}
      POPDYN_COURSE: ${POPDYN_COURSE:-/course} # with the key, a lecturer publishes into it
      POPDYN_COURSE_CODE: ${POPDYN_COURSE_CODE:-}
      POPDYN_TRUSTED_PROXIES: 172.16.0.0/12 # Docker's bridge, through which nginx arrives
    volumes:
      - rooms:/data
      - ${COURSE_FOLDER:-course}:/course # or a folder of this machine, which user 10001 can write

volumes:
  rooms:
  course:
