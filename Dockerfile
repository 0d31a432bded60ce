FROM python:3.11-slim

# Any user id can run this: the code is readable by all, and /data, the home, is writable by all.
# So is /course, for a volume that POPDYN_COURSE names.
ENV PYTHONUNBUFFERED=1 PORT=8000 POPDYN_DATABASE_URL=sqlite:////data/rooms.sqlite3
WORKDIR /opt/popdyn

# Wheels only, so no compiler is needed. libsass has none for ARM, and Shiny imports it only
# for themes, which popdyn does not use.
COPY requirements.txt requirements-widgets.txt ./
RUN python -m venv venv && grep -hv '^libsass==' requirements*.txt > wheels.txt \
  && venv/bin/pip install --no-cache-dir --no-deps --only-binary=:all: -r wheels.txt
COPY . source
# Building the wheel fetches the slim Plotly bundle and the fonts, and keeps none of its tools.
RUN PIP_NO_CACHE_DIR=1 venv/bin/pip install --no-deps ./source && rm -r source
RUN useradd --uid 10001 --home-dir /data popdyn && install -d -o popdyn -m 777 /data /course

USER 10001
ENV HOME=/data
VOLUME /data
EXPOSE 8000
# Unlike urllib, http.client does not follow HTTP_PROXY, which Docker may set in every container.
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
  CMD ["python", "-c", "import http.client, os, sys; app = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=4); app.request('GET', '/healthz'); sys.exit(app.getresponse().status != 200)"]
CMD ["sh", "-c", "exec venv/bin/popdyn serve --host 0.0.0.0 --port \"$PORT\""]
