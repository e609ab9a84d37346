FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/feldbuch && /opt/feldbuch/bin/pip install --no-cache-dir /source

FROM python:3.12-slim
COPY --from=build /opt/feldbuch /opt/feldbuch
RUN useradd --create-home --uid 10001 feldbuch && install -d -o feldbuch -m 700 /data
ENV PATH=/opt/feldbuch/bin:$PATH FELDBUCH_DATA=/data PYTHONUNBUFFERED=1
USER feldbuch
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["feldbuch", "serve", "--host", "0.0.0.0"]
